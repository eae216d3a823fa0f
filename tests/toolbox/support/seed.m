function seed(number)
%SEED  Makes rand and randn repeatable.
rand('state', number);
randn('state', number);
end
