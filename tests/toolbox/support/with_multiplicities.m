function p = with_multiplicities(z, m)
%WITH_MULTIPLICITIES  The monic polynomial that has each root Z(k) M(k) times.
p = poly(repelem(z, m));
end
