# What the Laplace approximation costs in small binary clusters: glmer with 1 quadrature point against 25, on 20,000
# rows with a slope of 1 and a group standard deviation of 1 or 2.
library(lme4)
set.seed(1)
for (sd in c(1, 2)) for (size in c(2, 5, 20)) {
  g <- rep(seq_len(20000 / size), each = size)
  x <- rnorm(20000)
  y <- rbinom(20000, 1, plogis(-0.5 + x + rnorm(max(g), 0, sd)[g]))
  figures <- sapply(c(1, 25), function(points) {
    fit <- glmer(y ~ x + (1 | g), family = binomial, nAGQ = points)
    c(getME(fit, "theta"), fixef(fit)[2])
  })
  cat(sprintf("sd %g, %2d rows: sd %.2f against %.2f, slope %.2f against %.2f\n", sd, size,
              figures[1, 1], figures[1, 2], figures[2, 1], figures[2, 2]))
}
