function info = expect_roots(p, opt, z, m, tolerance)
%EXPECT_ROOTS  AGCD_ROOTS gives these multiplicities, and each root within a relative TOLERANCE.
[found, counts, info] = agcd_roots(p, opt);
assert(iscolumn(found) && isequal(size(found), size(counts), [numel(z), 1]), '%d roots, not %d', numel(found), numel(z));
[miss, at] = min(abs(found - z(:).'), [], 1);
assert(isequal(counts(at), m(:)), 'multiplicities %s', mat2str(counts(at)'));
assert(all(miss <= tolerance * abs(z(:).')), 'the roots are off by %g', max(miss));
end
