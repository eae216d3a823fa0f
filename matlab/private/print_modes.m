function print_modes(table, info)
%PRINT_MODES  The library's text of a table of modes, and how the fit ended.

fprintf('%sRank %d, noise %.3g. %s\n', table, info.rank, info.noise, info.message);
end
