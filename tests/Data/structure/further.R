# Writes further.jsonl: fits with several parts, quasi families and tests of smooths, by glmmTMB and mgcv.
suppressMessages({ library(glmmTMB); library(mgcv); library(jsonlite) })
read <- function(name) read.csv(name, stringsAsFactors = TRUE)
out <- file("further.jsonl", "w")
case <- function(name, args, tolerance, expect, ...)
  writeLines(toJSON(list(name = name, args = args, tolerance = tolerance, expect = expect, ...), auto_unbox = TRUE, digits = 9), out)
rows <- function(estimate, error) unname(Map(function(b, s) list(estimate = b, standardError = s), estimate, error))
strict <- glmmTMBControl(optCtrl = list(rel.tol = 1e-13, iter.max = 2000, eval.max = 2000))
mixed <- function(fit, parts = "cond") {
  table <- do.call(rbind, lapply(parts, function(part) summary(fit)$coefficients[[part]]))
  sds <- unlist(lapply(parts, function(part) lapply(VarCorr(fit)[[part]], attr, "stddev")))
  list(coefficients = rows(table[, 1], table[, 2]), randomEffects = unname(lapply(sds, function(sd) list(sd = sd))),
       logLikelihood = as.numeric(logLik(fit)), aic = AIC(fit))
}
smooths <- function(fit, tests = TRUE) {
  table <- summary(fit)$s.table
  unname(lapply(which(!sapply(fit$smooth, inherits, "random.effect")), function(i)
    c(list(edf = table[i, 1]), if (tests) list(referenceDegreesOfFreedom = table[i, 2]),
      if (tests && table[i, 4] > 1e-3) list(pValue = table[i, 4])))) # mgcv's tails are good to 2e-5.
}
additive <- function(fit, ...) list(coefficients = rows(summary(fit)$p.table[, 1], summary(fit)$p.table[, 2]), smooths = smooths(fit, ...))
tmb <- function(...) suppressWarnings(glmmTMB(..., control = strict))
owls <- read("owls.csv"); salamanders <- read("salamanders.csv"); mcycle <- read("mcycle.csv"); pima <- read("pima.csv")
sleep <- read("sleepstudy.csv"); ozone <- read("ozone.csv"); epilepsy <- read("epilepsy.csv"); cbpp <- read("cbpp.csv")

case("inflated-random", c("salamanders.csv", "--formula", "count ~ mined + (1 | site); zi ~ 1", "--family", "poisson"), 2e-4,
     mixed(tmb(count ~ mined + (1 | site), salamanders, poisson, ziformula = ~1), c("cond", "zi")))
case("random-in-both-parts", c("owls.csv", "--formula", "calls ~ food + (1 | nest); zi ~ food + (1 | nest)", "--family", "poisson"), 2e-4,
     mixed(tmb(calls ~ food + (1 | nest), owls, poisson, ziformula = ~ food + (1 | nest)), c("cond", "zi")))
case("correlated-poisson", c("epilepsy.csv", "--formula", "y ~ trt + visit + (1 + visit | subject)", "--family", "poisson"), 2e-4,
     mixed(tmb(y ~ trt + visit + (1 + visit | subject), epilepsy, poisson)))
case("probit-random", c("cbpp.csv", "--formula", "cbind(incidence, size - incidence) ~ period + (1 | herd)", "--family", "binomial", "--link", "probit"), 2e-4,
     mixed(tmb(cbind(incidence, size - incidence) ~ period + (1 | herd), cbpp, binomial("probit"))))
case("poisson-reml", c("owls.csv", "--formula", "calls ~ food + (1 | nest)", "--family", "poisson", "--reml"), 2e-4,
     mixed(tmb(calls ~ food + (1 | nest), owls, poisson, REML = TRUE)))
fit <- tmb(calls ~ food + arrival + (1 | nest), owls, nbinom2)
case("negative-binomial-terms", c("owls.csv", "--formula", "calls ~ food + arrival + (1 | nest)", "--family", "negative-binomial", "--terms"), 2e-4,
     c(mixed(fit), list(nuisance = list(k = sigma(fit)), terms = lapply(drop1(fit, test = "Chisq")$LRT[-1], function(x) list(statistic = x)))))
fit <- tmb(Reaction ~ Days + (1 + Days | Subject), sleep)
new <- predict(fit, read("sleep_random_slope_new.csv"), se.fit = TRUE, allow.new.levels = TRUE, re.form = NA)
case("population-errors", c("sleepstudy.csv", "--formula", "Reaction ~ Days + (1 + Days | Subject)", "--family", "normal"), 2e-4, list(dispersion = sigma(fit)^2),
     predict = list(data = "sleep_random_slope_new.csv", type = "response", args = list("--population"), prediction = new$fit, standard_error = new$se.fit))
own <- predict(fit, se.fit = TRUE)
case("conditional-errors", c("sleepstudy.csv", "--formula", "Reaction ~ Days + (1 + Days | Subject)", "--family", "normal"), 2e-4, list(observations = 180),
     predict = list(data = "sleepstudy.csv", type = "response", prediction = own$fit, standard_error = own$se.fit))

fit <- gam(list(accel ~ s(times, k = 20, bs = "cr"), ~ s(times, bs = "cr")), family = gaulss(b = 0), data = mcycle, method = "REML")
case("location-and-scale", c("mcycle.csv", "--formula", "accel ~ s(times, k = 20); variance ~ s(times)", "--family", "normal"), 1e-3,
     list(smooths = smooths(fit, FALSE), logLikelihood = as.numeric(logLik(fit))))
case("smooth-tests", c("pima.csv", "--formula", "type ~ glu + s(age) + s(bmi) + s(bp)", "--family", "binomial"), 5e-3,
     additive(gam(type ~ glu + s(age, bs = "cr") + s(bmi, bs = "cr") + s(bp, bs = "cr"), binomial, pima, method = "REML")))
case("quasi-smooth", c("owls.csv", "--formula", "calls ~ food + s(arrival)", "--family", "quasi-poisson"), 1e-3,
     additive(gam(calls ~ food + s(arrival, bs = "cr"), quasipoisson, owls, method = "REML", control = gam.control(scale.est = "pearson")), FALSE))
case("varying-coefficient", c("ozone.csv", "--formula", "log(ozone) ~ s(wind) + s(temperature, by = radiation)", "--family", "normal"), 5e-3,
     additive(gam(log(ozone) ~ s(wind, bs = "cr") + s(temperature, by = radiation, bs = "cr"), data = ozone, method = "REML")))
close(out)
