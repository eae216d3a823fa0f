function tests = test_misuse()
% Odd arguments give the result of the same doubles, and bad ones a clear error.
tests = localfunctions();
end

function any_numeric_class_gives_the_result_of_doubles()
p = round(20 * sin(0.3 * (1:40)) + randn(1, 40));
w = double(rand(1, 40) > 0.1);
expected = slra(p', struct('m', 3, 'w', w'), 2, struct('Rini', [1 -2 1], 'maxiter', 50));
P = {[1 -3 2], [1 -4 3]};
data = round(10 * randn(30, 2));
for convert = {@single, @int16, @int64, @sparse, @transpose}
  as = convert{1};
  opt = struct('Rini', as([1 -2 1]), 'maxiter', as(50));
  opt.Rini = reshape(opt.Rini, 1, 3);
  assert(isequal(slra(as(p), struct('m', as(3), 'w', as(w)), as(2), opt), expected), func2str(as));
  assert(isequal(agcd({as(P{1}), as(P{2})}, as(1)), agcd(P, 1)), func2str(as));
  given = reshape(as(data(:)), 30, 2);
  assert(isequal(ident(given, as(1), as(1), struct('ss', as(0), 'exct', as(1))), ...
                 ident(data, 1, 1, struct('ss', 0, 'exct', 1))), func2str(as));
end
assert(isequal(slra(p, struct('m', 3, 'w', w > 0), 2, struct('Rini', [1 -2 1], 'maxiter', 50)), expected));
assert(isequal(slra(p > 0, struct('m', 3)), slra(double(p > 0), struct('m', 3))));
assert(isequal(slra(sparse(p + 1i), struct('m', 3)), slra(single(p + 1i), struct('m', 3))));
assert(isequal(slra(1:9, struct('m', 2, 'phi', eye(2))), slra([1 2 3 4 5 6 7 8 9], struct('m', 2, 'phi', [1 0; 0 1]))));
end

function bad_problems_are_named()
p = randn(20, 1);
s = struct('m', 3);
cases = {'p must be numeric', {'text', s}; 'p must not be empty', {[], s}; 'p must be numeric', {{1}, s};
         'entry 2 is infinite', {[1 Inf 3 4], s}; 'every entry of p is missing', {NaN(9, 1), s};
         's must be one struct', {p, 3}; 's must have the field m', {p, struct('n', 3)};
         's.m must be whole', {p, struct('m', 2.5)}; 's.m must be whole', {p, struct('m', -1)};
         'm must hold positive', {p, struct('m', [3 0])}; 'm must be from', {p, struct('m', 1e15)};
         'need 12', {p, struct('m', 3, 'n', 10)}; 'do not fill', {p, struct('m', [2 3])};
         'rank r must be from 0 to 2', {p, s, 3}; 'rank r must be whole', {p, s, NaN};
         'rank r must be one', {p, s, [1 2]}; 'entry 1 is -1', {p, setfield(s, 'w', -1)};
         'entry 1 is nan', {p, setfield(s, 'w', NaN)}; 'w must have one weight', {p, setfield(s, 'w', 1:5)};
         'w must be real', {p, setfield(s, 'w', 1i)}; 'symmetric', {p, setfield(s, 'w', triu(ones(20)))};
         'semidefinite', {p, setfield(s, 'w', 2 * ones(20) - eye(20))};
         'phi must have full row rank', {p, setfield(s, 'phi', ones(2, 3))};
         'phi must have one column', {p, setfield(s, 'phi', eye(2))}; 'phi must be finite', {p, setfield(s, 'phi', [1 NaN 1])};
         'tts must hold indices', {p, struct('tts', [1 21; 2 3])}; 'S0 must be 2 x 2', {p, struct('tts', [1 2; 2 3], 'S0', 1)};
         'opt must be one struct', {p, s, 2, 5}; 'Rini must be d x m = 1 x 3', {p, s, 2, struct('Rini', [1 2])};
         'Rini must have full row rank', {p, s, 2, struct('Rini', [0 0 0])};
         'psi must have full row rank', {p, s, 2, struct('psi', ones(2, 3))};
         'psi must have m = 3', {p, s, 2, struct('psi', eye(2))}; 'coordinates must be one of', {p, s, 2, struct('coordinates', 'x')};
         'maxiter must be a whole', {p, s, 2, struct('maxiter', -1)}; 'opt.maxiter must be numeric', {p, s, 2, struct('maxiter', 'a')};
         'opt.method must be text', {p, s, 2, struct('method', 1)}; 'opt.disp must be text', {p, s, 2, struct('disp', [1 2])};
         'needs the data', {p}};
for k = 1:size(cases, 1)
  expect_error('argument', cases{k, 1}, @() slra(cases{k, 2}{:}));
end
end

function bad_polynomials_and_experiments_are_named()
P = {[1 -3 2], [1 -4 3]};
w = randn(20, 2);
cases = {'cell array of two or more', @() agcd([1 2 3]); 'must be numeric', @() agcd({'ab', [1 2]});
         'must not be empty', @() agcd({[], [1 2]}); 'must be a vector', @() agcd({eye(2), [1 2]});
         'from 0 to 2', @() agcd(P, 3); 'are missing', @() agcd({[NaN NaN], [NaN NaN]});
         'is infinite', @() agcd({[1 Inf], [1 2]}); 'opt.tol', @() agcd(P, [], struct('tol', -1));
         'opt.w must be a cell', @() agcd(P, 1, struct('w', [1 2])); 'w for polynomial 2', @() agcd(P, 1, struct('w', {{1, [1 2]}}));
         'hini must have 2', @() agcd(P, 1, struct('hini', 1:3)); 'need the degree', @() agcd(P, [], struct('hini', 1:2));
         'P must be a cell', @() gcd_nls(1:3, [], 1); 'gini must have 4', @() lsdivmult(P, 1, 1:3);
         'whole number', @() multmat(1:2, -1); 'w must be numeric', @() ident('abc', 0, 1);
         'w must not be empty', @() ident([], 0, 1); 'inputs m must be from 0 to 1', @() ident(w, 2, 1);
         'more samples than the lag', @() ident(w, 1, 20); 'lag ell must be whole', @() ident(w, 1, 0.5);
         'opt.exct', @() ident(w, 1, 1, struct('exct', 3)); 'opt.wini', @() ident(w, 1, 2, struct('wini', [1 2]));
         'v must have a weight', @() ident(w, 1, 1, struct('v', 1:3)); 'like the first', @() ident({w, w(:, 1)}, 1, 1);
         'sys must be a model', @() misfit(w, 'a'); 'sys.b must be', @() misfit(w, struct('a', 1, 'b', [1 2], 'c', 1, 'd', 0));
         'the kernel sys', @() misfit(w, ones(3, 4))};
for k = 1:size(cases, 1)
  expect_error('argument', cases{k, :});
end
end

function stale_and_forged_handles_are_refused()
obj = slra_mex_obj('new', randn(9, 1), struct('m', 2));
expect_error('argument', 'no earlier kernel', @() slra_mex_obj('mhess', obj, [], [1 2]));
expect_error('argument', 'R must be d x m', @() slra_mex_obj('func', obj));
for forged = {obj + 1, 0, NaN, 'obj', [], [obj, obj], {obj}, uint8(3)}
  expect_error('argument', 'not a handle', @() slra_mex_obj('func', forged{1}, [1 2]));
end
clear('functions');
assert(slra_mex_obj('getM', obj) == 2);
slra_mex_obj('delete', obj);
expect_error('argument', 'was deleted', @() slra_mex_obj('getM', obj));
expect_error('argument', 'was deleted', @() slra_mex_obj('delete', obj));
expect_error('argument', 'must be one of', @() slra_mex_obj('agcd'));
end

function a_percent_sign_stays_text()
expect_error('argument', '%s%n%d\n', @() slra(1:9, struct('m', 2), 1, struct('coordinates', '%s%n%d\n')));
end

function problems_past_the_limits_are_refused()
expect_error('tooLarge', 'limit of 4096', @() slra(zeros(2e4, 1), struct('m', 5000)));
expect_error('tooLarge', 'max_memory', @() slra(zeros(1e6, 1), struct('m', 3000)));
expect_error('tooLarge', 'max_memory', @() slra(1:1e4, struct('m', 3), 2, struct('max_memory', 1e4)));
expect_error('tooLarge', 'tts', @() slra(1:12000, struct('tts', reshape(1:12000, 2, [])), 1, struct('coordinates', 'kernel')));
expect_error('tooLarge', 'sparse', @() slra(1:1e5, struct('m', 2, 'w', speye(1e5))));
expect_error('tooLarge', 'limit', @() agcd({1:20001, 2:20002}, 10000));
end
