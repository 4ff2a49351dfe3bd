# Time and memory of whole `glmderive fit` processes as a factor grows, with ten rows to a level.
#
#   Rscript levels.R DIR GLMDERIVE

arguments <- commandArgs(trailingOnly = TRUE)
formulas <- c(absorbed = "y ~ x1 + x2 | g + h", term = "y ~ x1 + x2 + g", random = "y ~ x1 + x2 + (1 | g)")
set.seed(1)
for (levels in c(1e4, 1e5, 1e6)) {
  n <- 10 * levels
  g <- sample.int(levels, n, replace = TRUE)
  x <- matrix(round(rnorm(2 * n), 3), n, dimnames = list(NULL, c("x1", "x2")))
  path <- file.path(arguments[1], "levels.csv")
  y <- rpois(n, exp(1 + 0.2 * x[, 1] + rnorm(levels, sd = 0.4)[g]))
  data.table::fwrite(data.frame(y, x, g = paste0("g", g), h = paste0("h", sample.int(100, n, replace = TRUE))), path)
  for (name in names(formulas)) {
    model <- file.path(arguments[1], "levels.json")
    fit <- c(arguments[2], "fit", path, "--family", "poisson", "--formula", shQuote(formulas[name]), "--format", "csv")
    measured <- tail(system2("/usr/bin/time", c("-f", shQuote("%e s, %M kB"), fit, "2>&1 >/dev/null"), stdout = TRUE), 1)
    system2(fit[1], c(fit[-1], "--save", model), stdout = FALSE, stderr = FALSE)
    cat(sprintf("%s, %.0f levels: %s, model file %.1f MB\n", name, levels, measured, file.size(model) / 1e6))
  }
}
