// A growth model with external habit. Its states are k(-1), c(-1) and z.
var c $C$ (long_name='consumption')
    k $K$ (long_name='end-of-period capital')
    y $Y$ (long_name='output')
    z (long_name='log productivity');
varexo e $\varepsilon$;
parameters alpha beta delta gamma habit rho sigma;

alpha = 0.33;
beta = 0.99;
delta = 0.025;
gamma = 2;
habit = 0.5;
rho = 0.95;
sigma = 0.01;

model;
  # today = (c - habit*c(-1))^(-gamma);
  # tomorrow = (c(+1) - habit*c)^(-gamma);
  [name='Euler']
  today = beta*tomorrow*(1 - delta + alpha*y(+1)/k);
  [name='Production']
  y = exp(z)*k(-1)^alpha;
  [name='Resources']
  c + k = y + (1 - delta)*k(-1);
  [name='Productivity']
  z = rho*z(-1) + e;
end;

initval;
  k = 30;
  y = 3;
  c = 2;
end;

shocks;
  var e; stderr sigma;
end;

stoch_simul(order=2, irf=20);
