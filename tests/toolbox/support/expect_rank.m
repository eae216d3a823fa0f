function expect_rank(matrix, r)
%EXPECT_RANK  The singular value number R + 1 is under 1e-9 of the first.
values = svd(matrix);
assert(values(r + 1) < 1e-9 * values(1), 'singular value %d is %g of the first', r + 1, values(r + 1) / values(1));
end
