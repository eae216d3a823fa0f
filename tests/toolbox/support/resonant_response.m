function [H, poles, residues] = resonant_response(f, responses)
%RESONANT_RESPONSE  Three resonances within the frequencies F, and a constant.
span = f(end) - f(1);
poles = 2 * pi * (1i * (f(1) + span * ((0:2)' + 0.2 + 0.6 * rand(3, 1)) / 3) - span * (0.004 + 0.01 * rand(3, 1)));
residues = -real(poles) .* (2 + rand(3, responses)) .* exp(2i * pi * rand(3, responses));
s = 2i * pi * f;
H = (1 ./ (s - poles.')) * residues + (1 ./ (s - poles')) * conj(residues) + 0.1;
end
