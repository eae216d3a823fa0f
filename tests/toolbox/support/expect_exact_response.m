function [modes, info] = expect_exact_response(H, f, rank, opt)
%EXPECT_EXACT_RESPONSE  The fit and the model both give H, at the order that the data choose.
[~, ~, modes, Hh, info] = warned(@() slra_response(H, f, [], opt));
known = ~isnan(H);
assert(info.rank == rank && numel(info.poles) == rank && strcmp(info.status, 'converged'), 'rank %d', info.rank);
expect_near(Hh(known), H(known), 1e-9);
[~, ~, G] = warned(@() freqresp(info.sys, 2 * pi * f));  % It finds eight decades ill-conditioned.
G = reshape(G, [], numel(f)).';
expect_near(G(:), Hh(:), 1e-9);
end
