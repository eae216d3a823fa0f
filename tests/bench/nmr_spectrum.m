function [y, step, band, published] = nmr_spectrum()
%NMR_SPECTRUM  A measured free induction decay, a band of it, and the published frequencies of its lines there.

y = load(fullfile(getenv('SLRA_REFERENCE_DIR'), 'data', 'signals', 'nmr_1h_16k.txt')) * [1; 1i];
y = y(69:end);
step = 1 / 5000;
carrier = 2000.52;
band = [640, 720] - carrier;
published = [657.12, 661.28, 670.12, 674.31, 683.14, 687.31, 696.16, 700.29] - carrier;
end
