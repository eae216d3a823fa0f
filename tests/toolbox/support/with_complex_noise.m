function H = with_complex_noise(H, size_of_noise)
%WITH_COMPLEX_NOISE  Adds noise of that size to each part.
H = H + size_of_noise .* complex(randn(size(H)), randn(size(H)));
end
