\\ Theorem 1 of Guo, Jin, Sun and Weng as printed, summed over its nonzero terms.
ff(n, k) = prod(i = 0, k - 1, n - i);
P1(k, t) = 2*(k-t+1) / (ff(k+1,3)*ff(k+2*t,2)) * (k^3 + (4*t-2)*k^2 + (2*t^2-4*t+1)*k - 2*t^3 - 4*t^2 + 4*t);
{
P2(k, t) = (k-t+1) / (ff(k+1,4)*ff(k+2*t,2)) * (7*k^4 + (22*t-22)*k^3 + (-3*t^2-49*t+17)*k^2
  - (22*t^3+13*t^2-37*t+2)*k + 6*t^4 + 44*t^3 - 4*t^2 - 18*t);
}
{
P3(k, t) = 2*ff(k-t+1,2) / (ff(k+1,4)*ff(k+2*t,3)) * (k^4 + (7*t-6)*k^3 + (15*t^2-32*t+13)*k^2
  + (7*t^3-44*t^2+45*t-12)*k - 4*t^4 - 18*t^3 + 48*t^2 - 30*t + 4);
}
{
P4(k, t) = (t-1)*(k+t+1) / (ff(k+1,4)*ff(k+2*t,5)) * (4*k^6 + (16*t-42)*k^5 + (8*t^2-106*t+160)*k^4
  - (24*t^3-26*t^2-204*t+270)*k^3 + (-10*t^4+132*t^3-244*t^2-50*t+196)*k^2
  + (13*t^5-8*t^4-217*t^3+468*t^2-208*t-48)*k - 2*t^6 - 20*t^5 + 66*t^4 + 68*t^3 - 304*t^2 + 192*t);
}
{
ELO(n, k) = my(P = [P1, P2, P3, P4], l = n - 2*k);
  sum(t = max(1, l \ 2), min(k + 1, l + 2),
    binomial(k+1, t) * binomial(2*t+k, t-1) * sum(i = 1, 4, binomial(t, l-2-t+i) * P[i](k, t)));
}
