function bench_in_octave(job, folder)
%BENCH_IN_OCTAVE  Prints the least time and the result of each call, on arrays that the benchmark wrote.

arrays = cell(1, 4);
for k = 1:4
  file = fopen(fullfile(folder, num2str(k)), 'r');
  arrays{k} = fread(file, Inf, 'double');
  fclose(file);
end
if strcmp(job, 'agcd')
  P = {flipud(arrays{1}), flipud(arrays{2})};
  report(@() distance(P, arrays{3}), 3);
  return
end
[p, w, R, shape] = arrays{:};
if shape(4)
  p = complex(p(1:2:end), p(2:2:end));
  R = complex(R(1:2:end), R(2:2:end));
end
R = reshape(R, shape(3), []);
s = struct('m', repmat(shape(2), 1, shape(1)), 'w', w);
r = size(R, 2) - size(R, 1);
obj = slra_mex_obj('new', p, s, r);
% The library remembers its last kernel, so another comes between the timed calls.
forget = @() slra_mex_obj('func', obj, R .* (1 + 1e-9 * (1:size(R, 2))));
report(@() slra_mex_obj('func', obj, R), 7, forget);
report(@() norm(slra_mex_obj('grad', obj, R)), 7, forget);
slra_mex_obj('delete', obj);
report(@() minimum(p, s, r, struct('Rini', R)), 7);
report(@() minimum(p, s, r, struct()), 7);
end

function report(action, runs, prepare)
least = Inf;
for run = 1:runs
  if nargin > 2, prepare(); end
  start = tic();
  result = action();
  least = min(least, toc(start));
end
fprintf('%.17g %.17g\n', least, result);
end

function cost = minimum(varargin)
[~, info] = slra(varargin{:});
cost = info.fmin;
end

function value = distance(P, d)
[~, ~, info] = agcd(P, d);
value = info.distance;
end
