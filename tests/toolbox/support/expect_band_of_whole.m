function expect_band_of_whole(y, rank, band)
%EXPECT_BAND_OF_WHOLE  The modes of a band agree with those of the whole fit, within their errors.
whole = slra_modes(y, rank);
whole = structfun(@(field) field(whole.frequency >= band(1) & whole.frequency <= band(2), :), whole, 'UniformOutput', false);
[modes, yh, info] = slra_modes(y, [], struct('band', band));
assert(numel(modes.decay) == numel(whole.decay) && info.rank == numel(modes.decay) * (1 + isreal(y)));
for name = {'frequency', 'decay', 'amplitude', 'phase'}
  errors = modes.([name{1}, '_error']);
  assert(all(all(abs(modes.(name{1}) - whole.(name{1})) < 1.5 * errors)), name{1});
  expect_near(errors, whole.([name{1}, '_error']), 0.3);
end
expect_near(modes.strength, whole.strength, 0.05);
expect_near(yh, slra_synthesize(modes, 0:size(y, 1) - 1), 1e-12);
expect_near(info.fmin, norm(y - yh, 'fro') ^ 2, 1e-10);
end
