function data = reference_data(name)
%REFERENCE_DATA  A file of the folder SLRA_REFERENCE_DIR.
data = load(fullfile(getenv('SLRA_REFERENCE_DIR'), 'data', [name, '.txt']));
end
