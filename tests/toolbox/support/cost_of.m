function cost = cost_of(p, s, R)
%COST_OF  The cost of the kernel R.
[~, info] = slra(p, s, size(R, 2) - size(R, 1), struct('Rini', R, 'maxiter', 0));
cost = info.fmin;
end
