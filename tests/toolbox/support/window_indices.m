function tts = window_indices(side, window)
%WINDOW_INDICES  A column of indices for each square window of a square image.
pixels = reshape(1:side ^ 2, side, side);
tts = reshape(pixels(1:window, 1:window), [], 1) + reshape(pixels(1:end - window + 1, 1:end - window + 1), 1, []) - 1;
end
