function tests = test_response()
% slra_response, and ident on an frd.
pkg('load', 'control');
tests = localfunctions();
end

function the_table_holds_the_response_in_the_callers_units()
f = linspace(178e9, 182e9, 200)';
[H, poles, residues] = resonant_response(f, 2);
[modes, info] = expect_exact_response(H, f, 6, struct());
expect_near(complex(-modes.decay, 2 * pi * modes.frequency), poles, 1e-12);
expect_near(modes.residue, residues, 1e-8);
expect_near([info.constant; info.slope], [0.1 0.1; 0 0], 1e-7);
expect_near(sort(info.poles), sort([poles; conj(poles)]), 1e-12);
expect_near(modes.damping, -real(poles) ./ abs(poles), 1e-8);
end

function ordinary_input_of_every_kind_is_fitted_exactly()
f = logspace(-4, 4, 90)';
s = 2i * pi * f;
H = 1e-2 ./ (s + 1e-2) + 3 ./ (s + 2) + 1e7 ./ (s .^ 2 + 300 * s + 4e7);
expect_exact_response(flipud(H).', flipud(f).', 4, struct());
expect_exact_response([2.75; H; H(5)], [0; f; f(5)], 4, struct('v', 'relative'));
expect_exact_response([conj(H(1:2:end)); H(2:2:end)], [-f(1:2:end); f(2:2:end)], 4, struct('trend', -1));
expect_exact_response([H, [NaN; 2 * H(2:40); NaN; 2 * H(42:89); NaN]], f, 4, struct('band', [1e-3, 5e3]));
expect_exact_response(1e150 * H, 1e-100 * f, 4, struct());
[~, info] = expect_exact_response(H + 1e-4 * s, f, 4, struct('trend', 1));
expect_near(info.slope, 1e-4, 1e-9);
modes = expect_exact_response(2 ./ (s + 1) .^ 3 + 1 ./ (s + 30), f, 4, struct('poles', 'real'));
expect_near([modes.decay, modes.power, modes.residue], [1 0 0; 1 1 0; 1 2 2; 30 0 1], 1e-6);
expect_exact_response(3 * ones(90, 1), f, 0, struct());
[~, ~, ~, Hh, info] = warned(@() slra_response(real(H), f, 2));
expect_near(info.fmin, norm(real(H) - Hh) ^ 2, 1e-9);
end

function a_sample_time_gives_a_discrete_model()
f = (0:100)' / 20;
z = exp(2i * pi * f / 10);
H = (z + 0.3) ./ (z + 0.5) ./ (z .^ 2 - 1.2 * z + 0.8);
for trend = [-1, 0]
  [modes, info] = expect_exact_response(H + trend + 1, f, 3, struct('dt', 0.1, 'trend', trend));
  expect_near(poly(info.poles), conv([1 0.5], [1 -1.2 0.8]), 1e-10);
  expect_near([modes.frequency(2), modes.decay(2), get(info.sys, 'tsam')], [5, 10 * log(2), 0.1], 1e-10);
end
expect_exact_response(1 + 2 ./ z + 3 ./ z .^ 2, f, 2, struct('dt', 0.1));
end

function the_data_choose_the_order_and_the_errors_match_the_scatter()
f = linspace(1, 200, 150)';
for dt = [0, 0.002]
  [H, poles] = resonant_response(f, 2);
  if dt > 0
    z = exp(2i * pi * f * dt);
    H = 0.02 * (1 ./ (z - exp(poles.' * dt)) + 1 ./ (z - exp(poles' * dt))) * [1 2; 2 -1; 1 1];
  end
  [found, reported] = deal(zeros(6, 200));
  for draw = 1:200
    [m, ~, info] = slra_response(with_complex_noise(H, 0.02), f, repmat(6, 1, draw > 5), struct('dt', dt, 'starts', 1));
    assert(info.rank == 6);
    found(:, draw) = [m.frequency - imag(poles) / (2 * pi); m.decay + real(poles)];
    reported(:, draw) = [m.frequency_error; m.decay_error];
  end
  ratios = sqrt(mean(found .^ 2, 2)) ./ mean(reported, 2);
  assert(all(abs(ratios - 1) < 0.2), mat2str(ratios, 2));
end
end

function weights_of_any_shape_give_the_weighted_minimum()
f = linspace(1, 200, 120)';
clean = resonant_response(f, 2);
H = with_complex_noise(clean, 0.03 * abs(clean));
for v = {[1, 4], 1 + rand(120, 1), 1 + rand(120, 2), 'relative'}
  [~, Hh, info] = slra_response(H, f, 6, struct('v', v{1}));
  w = abs(H) .^ -2;
  if isnumeric(v{1}), w = v{1} .* ones(120, 2); end
  expect_near(info.fmin, sum(w(:) .* abs(H(:) - Hh(:)) .^ 2), 1e-10);
  assert(info.fmin <= sum(w(:) .* abs(H(:) - clean(:)) .^ 2));
end
[~, ~, info] = slra_response(H, f, 6);
assert(~isempty(strfind(info.message, 'relative weights')));
end

function a_resonance_that_is_a_little_nonlinear_is_one_mode()
f = (50:0.25:450)';
s = 2i * pi * f;
w = 2 * pi * [110, 400];
linear = w .^ 2 ./ (s .^ 2 + 0.002 * w .* s + w .^ 2);
H = (w .^ 2 ./ (s .^ 2 + 0.002 * w .* s + w .^ 2 .* (1 + 1e-6 * abs(linear)))) * [0.1 0.2; 1 -1];
[~, ~, modes] = warned(@() slra_response(with_complex_noise(H, 1e-4), f));
[~, order] = sort(-modes.strength);
expect_near(modes.frequency(order(1:2)), [400; 110], 2e-3);
% Close modes that the model explains stay apart.
w = 2 * pi * [200, 200.5];
H = (w .^ 2 ./ (s .^ 2 + 0.01 * w .* s + w .^ 2)) * [1 1; 1 -1];
modes = slra_response(H + filter(1, [1 -0.7], with_complex_noise(0 * H, 0.02)), f);
expect_near(modes.frequency, [200; 200.5], 1e-4);
end

function an_unstable_model_or_one_on_the_bound_says_so()
f = logspace(-2, 1, 60)';
H = 1 ./ (2i * pi * f - 2);
[id, message, ~, ~, info] = warned(@() slra_response(H, f, 1, struct('poles', 'free')));
assert(strcmp(id, 'slra:unstable') && ~isempty(strfind(message, 'diverge')));
expect_near(info.poles, 2, 1e-10);
[id, message, ~, ~, info] = warned(@() slra_response(1 ./ (2i * pi * f - 0.01), f, 1));
assert(strcmp(id, 'slra:unstable') && ~isempty(strfind(message, 'bound')) && info.poles == 0);
assert(isempty(warned(@() slra_response(-conj(H), f, 1))));
end

function ident_gives_an_frd_the_order_asked_for()
omega = logspace(-1, 2, 100)';
A = blkdiag([-0.2 3; -3 -0.2], [-1 12; -12 -1], -2);
for shape = [1 1; 1 2; 3 2]'
  plant = ss(A, randn(5, shape(2)), randn(shape(1), 5), randn(shape'));
  clean = freqresp(plant, omega);
  H = with_complex_noise(clean, 0.003);
  for opt = {struct('n', 5), struct()}
    [sys, info, Hh] = ident(frd(H, omega), shape(2), [], opt{1});
    assert(size(sys.a, 1) == 5 && info.order == 5 && isct(sys) && info.M <= norm(H(:) - clean(:)) ^ 2);
    expect_near(freqresp(sys, omega), Hh, 1e-10);
    expect_near(info.M, norm(H(:) - Hh(:)) ^ 2, 1e-9);
  end
end
[~, Hh, info] = slra_response(H, omega / (2 * pi), 5);
expect_near(freqresp(info.sys, omega), Hh, 1e-10);
sampled = c2d(plant, 0.03);
sys = ident(frd(freqresp(sampled, omega), omega, 0.03), 2, [], struct('n', 5));
expect_near(freqresp(sys, 2 * omega / 3), freqresp(sampled, 2 * omega / 3), 1e-8);
twice = ss(blkdiag(A(1:2, 1:2), A(1:2, 1:2)), blkdiag([0; 1], [0; 1]), blkdiag([1 0], [1 0]), 0);
sys = ident(frd(freqresp(twice, omega), omega), 2, 2);
expect_near(freqresp(sys, omega), freqresp(twice, omega), 1e-8);
expect_error('argument', 'm must be empty or 2', @() ident(frd(H, omega), 1, 2));
end

function no_output_prints_the_table_of_a_response()
printed = printed_by('slra_response(3 ./ (2i * pi * (1:50) + 40), 1:50)');
assert(~isempty(regexp(printed, 'frequency +decay.*residue.*Rank 1', 'once')), printed);
end

function bad_responses_are_named()
H = complex(randn(10, 1), 1);
f = (1:10)';
cases = {'f must be finite', {H, [f(1:9); NaN]}; 'each of the 10 rows', {H, 1:9}; 'f must be real', {H, 1i * f};
         'runs from 1 to 10', {H, f, 2, struct('band', [20 30])}; 'is empty', {H, f, 2, struct('band', [3 2])};
         'the most is 9', {H, f, 10}; 'the most is 0', {H, ones(10, 1), 1}; 'H must not be empty', {[], []};
         'entry 2 is infinite', {[1; Inf; H(3:end)], f}; 'response 2 of H has too few', {[H, NaN(10, 1)], f};
         'no relative weight', {[0; H(2:end)], f, 2, struct('v', 'relative')}; 'opt.v', {H, f, 2, struct('v', 'big')};
         'v must have a weight', {H, f, 2, struct('v', 1:3)}; 'trend must be', {H, f, 2, struct('trend', 2)};
         'no slope', {H, f, 2, struct('trend', 1, 'dt', 0.01)}; 'poles must be', {H, f, 2, struct('poles', 'undamped')};
         'dimensions', {ones(2, 2, 2, 2), 1:2}; 'needs the response', {H}};
for k = 1:size(cases, 1), expect_error('argument', cases{k, 1}, @() slra_response(cases{k, 2}{:})); end
end

function ident_takes_repeated_poles_of_several_inputs()
omega = logspace(-1, 0.45, 80);
for row = {[-2 2 0; 0 -2 2; 0 0 -2], 0; [0 1 0; 0 0 1; 0 0 0], 1}'
  H = freqresp(ss(row{1}, [1 0; 0 1; 1 1], [1 0 1; 0 1 -1], 0, row{2}), omega);
  for opt = {struct('n', 3), struct()}
    [sys, info] = ident(frd(H, omega, row{2}), 2, [], opt{1});
    assert(info.order == 3 && strcmp(info.status, 'converged'), '%d: %s', info.order, info.message);
    expect_near(freqresp(sys, omega), H, 1e-5);
  end
end
end

function the_message_names_the_likely_cause_of_a_poor_fit()
f = linspace(1, 200, 150)';
H = with_complex_noise(resonant_response(f, 2), 0.02);
[~, ~, ~, ~, info] = warned(@() slra_response(conj(H), f));
assert(~isempty(strfind(info.message, 'conjugated')));
[~, ~, ~, ~, info] = warned(@() slra_response(H .* [1, 300], f, 6));
assert(~isempty(strfind(info.message, 'a weight')));
z = exp(1i * pi * (0:128)' / 128);
assert(strcmp(warned(@() slra_response(with_complex_noise(1 ./ (z - 1.2), 0.01), (0:128) / 256, 1, struct('dt', 1))), 'slra:unstable'));
end
