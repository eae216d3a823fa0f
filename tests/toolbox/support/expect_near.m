function expect_near(actual, expected, tolerance)
%EXPECT_NEAR  Same size, and within TOLERANCE relative to the norm of EXPECTED.
assert(isequal(size(actual), size(expected)), 'size %s, expected %s', mat2str(size(actual)), mat2str(size(expected)));
difference = norm(actual(:) - expected(:));
assert(difference <= tolerance * norm(expected(:)), 'relative error %g, above %g', ...
       difference / norm(expected(:)), tolerance);
end
