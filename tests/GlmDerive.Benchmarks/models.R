# Workloads for the models beyond the plain GLM, and the peers' times on them.
#
#   micromamba create -n peers -c conda-forge r-base=4.5 r-jsonlite r-data.table r-pscl r-survival
#   Rscript models.R make DIR            # models.json has each workload's arguments for `glmderive fit`
#   Rscript models.R time DIR [NAME...]  # JSON lines: each peer's seconds on data in memory, and the figure that it reached
#
# `figure` names the key of the fit's JSON that must agree with the peer's value, within the relative `tolerance`.

suppressMessages({
  library(data.table)
  library(jsonlite)
})

numbers <- function(n, p) {
  common <- rnorm(n)
  x <- round(0.4 * common + matrix(rnorm(n * p), n), 3)
  colnames(x) <- paste0("x", seq_len(p))
  x
}
terms_of <- function(p) paste0("x", seq_len(p), collapse = " + ")
slopes <- function(x, size) drop(x %*% (size * cos(seq_len(ncol(x)))))

workloads <- list(
  zeros = list(
    args = c("--formula", paste("y ~", terms_of(10), "; zi ~", terms_of(3)), "--family", "negative-binomial"),
    figure = "logLikelihood", tolerance = 1e-7,
    make = function(n = 2e5) {
      x <- numbers(n, 10)
      data.table(y = rnbinom(n, mu = exp(1 + slopes(x, 0.15)), size = 2) * rbinom(n, 1, plogis(1 + slopes(x[, 1:3], 0.5))), x)
    },
    peers = list(
      pscl = function(d) pscl::zeroinfl(as.formula(paste("y ~", terms_of(10), "|", terms_of(3))), d, dist = "negbin")$loglik
    )
  ),
  survival = list(
    args = c("--formula", paste("Surv(time, event) ~", terms_of(10)), "--family", "weibull"),
    figure = "logLikelihood", tolerance = 1e-8,
    make = function(n = 1e6) {
      x <- numbers(n, 10)
      life <- rweibull(n, 1.5, exp(2 + slopes(x, 0.15)))
      end <- runif(n, 1, 20)
      data.table(time = signif(pmin(life, end), 5), event = as.integer(life <= end), x)
    },
    peers = list(
      survreg = function(d) survival::survreg(as.formula(paste("survival::Surv(time, event) ~", terms_of(10))), d)$loglik[2]
    )
  )
)

arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[2]
file_of <- function(name) file.path(folder, paste0(name, ".csv"))

if (arguments[1] == "make") {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  set.seed(1)
  for (name in names(workloads)) fwrite(workloads[[name]]$make(), file_of(name))
  write_json(lapply(workloads, `[`, c("args", "figure", "tolerance")), file.path(folder, "models.json"), auto_unbox = TRUE, digits = NA, pretty = TRUE)
} else {
  for (package in c("pscl", "survival")) suppressWarnings(loadNamespace(package))
  for (name in if (length(arguments) > 2) arguments[-(1:2)] else names(workloads)) {
    data <- fread(file_of(name), stringsAsFactors = TRUE, data.table = FALSE)
    for (peer in names(workloads[[name]]$peers)) {
      seconds <- system.time(value <- workloads[[name]]$peers[[peer]](data))[["elapsed"]]
      cat(toJSON(list(workload = name, peer = peer, seconds = seconds, value = value), auto_unbox = TRUE, digits = NA), "\n")
    }
  }
}
