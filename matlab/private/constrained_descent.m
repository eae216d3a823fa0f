function info = constrained_descent(obj, theta, th2R, C, g, maxiter)
%CONSTRAINED_DESCENT  Minimizes the cost of the kernel TH2R(theta) subject to C(theta) = 0.
%   OBJ is the library's evaluator. If G is not empty, G * |C|^2 is added to the cost instead.
%   This is the one optimizer outside the library, because it calls the user's functions.
%
%   Every iterate meets the constraint: a quasi-Newton step goes along its tangent, and
%   Gauss-Newton steps on C lead back to it. The curvature starts as the library's 2 J'J.
%   The variables x are theta or, if the kernel is complex, its real and imaginary parts.

if isreal(theta)
  x = theta(:);
  row = @(x) x.';
else
  x = parts(theta);
  row = @(x) complex(x(1:end / 2), x(end / 2 + 1:end)).';
end
task = struct('obj', obj, 'kernel', @(x) th2R(row(x)), 'constraint', @(x) parts(C(row(x))), 'g', g);
[x, is_met] = restored(task, x);
if ~is_met
  fail('infeasible', 'no theta with C(theta) = 0 was found near the start; give another Rini');
end
point = derived(task, x, cost_at(task, x));
curvature = first_curvature(task, point);
info = struct('Th', row(x).', 'F', point.cost, 'iterinfo', [0; point.cost; norm(point.slope)], 'iter', 0, ...
              'status', 'iteration limit', 'message', sprintf('Stopped at the iteration limit, maxiter = %d.', maxiter));
started = tic();
is_fresh = true;
while info.iter < maxiter
  Z = point.tangent;
  step = -Z * (pinv(Z' * curvature * Z) * (Z' * point.slope));
  promise = -point.slope' * step;
  [x, cost] = deal([]);
  if promise > 1e-12 * point.cost, [x, cost] = line_search(task, point, step, promise); end
  if isempty(x) && is_fresh
    info = with_ending(info, promise <= 1e-6 * point.cost || norm(step) <= 1e-9 * norm(point.x));
    return
  elseif isempty(x)  % The updates may have made the curvature too large; only 2 J'J is trusted.
    curvature = first_curvature(task, point);
    is_fresh = true;
    continue
  end
  next = derived(task, x, cost);
  curvature = updated(curvature, next.x - point.x, next.slope - point.slope);
  is_fresh = false;
  point = next;
  info.iter = info.iter + 1;
  info.Th(:, end + 1) = row(x).';
  info.F(end + 1) = cost;
  info.iterinfo(:, end + 1) = [toc(started); cost; norm(point.slope)];
end
end

function info = with_ending(info, is_stationary)
if is_stationary
  info.status = 'converged';
  info.message = sprintf('Converged to a local minimum in %d iterations.', info.iter);
else
  info.status = 'stalled';
  info.message = sprintf('Stalled after %d iterations: no step lowers the cost, but this is not a stationary point.', info.iter);
end
end

function x = parts(z)
x = full(double([real(z(:)); imag(z(:))]));
end

function J = jacobian(f, x)
% Central differences, with the step that balances their truncation against rounding.
J = zeros(numel(f(x)), numel(x));
for k = 1:numel(x)
  move = zeros(size(x));
  move(k) = eps ^ (1 / 3) * max(abs(x(k)), 1e-2);
  J(:, k) = (f(x + move) - f(x - move)) / (2 * move(k));
end
end

function [inverse, tangent] = split(J)
% The pseudo-inverse and the null space of a Jacobian that is only as accurate as its differences.
[U, S, V] = svd([J; zeros(size(J, 2))], 0);
values = diag(S);
kept = values > 1e-7 * values(1);
inverse = V(:, kept) * diag(1 ./ values(kept)) * U(1:size(J, 1), kept)';
tangent = V(:, ~kept);
end

function [x, is_met] = restored(task, x)
is_met = true;
if ~isempty(task.g), return; end
for k = 1:50
  c = task.constraint(x);
  if ~any(c), return; end
  J = jacobian(task.constraint, x);
  if ~all(isfinite([c; J(:)])), break; end
  step = -split(J) * c;
  if norm(c) <= 1e-13 * norm(J, 'fro') * max(norm(x), 1), return; end
  while ~(norm(task.constraint(x + step)) < norm(c)) && norm(step) > eps * max(norm(x), 1)
    step = step / 2;
  end
  if ~(norm(task.constraint(x + step)) < norm(c)), break; end
  x = x + step;
end
is_met = false;
end

function cost = cost_at(task, x)
cost = library('func', 'obj', task.obj, 'R', task.kernel(x));
if ~isempty(task.g), cost = cost + task.g * sum(task.constraint(x) .^ 2); end
end

function point = derived(task, x, cost)
% The slope is the gradient's part along the constraint, which is that of the Lagrangian.
point = struct('x', x, 'cost', cost, 'moves', jacobian(@(x) parts(task.kernel(x)), x), ...
               'normals', jacobian(task.constraint, x), 'tangent', eye(numel(x)));
point.slope = point.moves' * parts(library('grad', 'obj', task.obj, 'R', task.kernel(x)));
if isempty(task.g)
  [~, point.tangent] = split(point.normals);
  point.slope = point.tangent * (point.tangent' * point.slope);
else
  point.slope = point.slope + 2 * task.g * point.normals' * task.constraint(x);
end
end

function curvature = first_curvature(task, point)
R = task.kernel(point.x);
curvature = zeros(numel(point.x));
for k = 1:numel(point.x)
  move = reshape(point.moves(1:end / 2, k) + 1i * point.moves(end / 2 + 1:end, k), size(R));
  curvature(:, k) = point.moves' * parts(library('mhess', 'obj', task.obj, 'R', R, 'E', move));
end
if ~isempty(task.g), curvature = curvature + 2 * task.g * (point.normals' * point.normals); end
% The cost does not change with the kernel's scale, so 2 J'J is singular.
curvature = (curvature + curvature') / 2 + 1e-10 * norm(curvature, 1) * eye(size(curvature));
end

function curvature = updated(curvature, step, change)
% The BFGS update, with Powell's damping to keep it positive definite.
image = curvature * step;
expected = step' * image;
if step' * change < 0.2 * expected
  share = 0.8 * expected / (expected - step' * change);
  change = share * change + (1 - share) * image;
end
if expected > 0
  curvature = curvature - image * image' / expected + change * change' / (step' * change);
end
end

function [x, cost] = line_search(task, point, step, promise)
% Empty if no step lowers the cost. A kernel with no projection counts as a failed step.
for share = min(1, max(norm(point.x), 1) / norm(step)) * 2 .^ -(0:30)
  [x, is_met] = restored(task, point.x + share * step);
  try
    if is_met, cost = cost_at(task, x); else, cost = Inf; end
  catch failure
    if ~strncmp(failure.identifier, 'slra:', 5), rethrow(failure); end
    cost = Inf;
  end
  if cost < point.cost - 1e-4 * share * promise, return; end
end
[x, cost] = deal([]);
end
