function expect_below_truth(y, poles)
%EXPECT_BELOW_TRUTH  slra with no start is at least as near to Y as the model with these poles.
R = fliplr(poly(poles));
if isreal(y), R = real(R); end
s = struct('m', numel(R));
[~, info] = slra(y, s);
assert(info.fmin <= cost_of(y, s, R), 'cost %g, above the true model''s %g', info.fmin, cost_of(y, s, R));
end
