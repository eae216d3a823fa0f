function printed = output_of(varargin)
%OUTPUT_OF  What slra prints at rank 2.
printed = evalc('slra(varargin{1:2}, 2, varargin{3});');
end
