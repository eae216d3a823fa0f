% A modal test. Three accelerometers measure the response of a plate to a
% hammer, and the data choose the order. Set picture_file beforehand to save
% the figure.

f = (5:0.5:400)';
s = 2i * pi * f;
frequencies = [42; 117; 126; 290];
w = 2 * pi * frequencies';
shapes = [1 0.6 -0.3; 0.8 -0.5 0.9; -0.4 0.9 0.7; 0.5 0.3 -1];
H = (s .^ 2 ./ (s .^ 2 + 0.03 * w .* s + w .^ 2)) * shapes;
H = H + 0.1 * complex(randn(size(H)), randn(size(H)));

if exist('picture_file', 'var'), figure('visible', 'off'); end
slra_response(H, f)
if exist('picture_file', 'var'), print(picture_file, '-dpng', '-S900,560'); end

modes = slra_response(H, f);
assert(all(abs(modes.frequency - frequencies * sqrt(1 - 0.015 ^ 2)) < 5 * modes.frequency_error));
