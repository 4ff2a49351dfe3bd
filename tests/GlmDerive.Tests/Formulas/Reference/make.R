# Writes expected.tsv from R's model.matrix: run `Rscript make.R` in this folder. The two CSV files are random numbers.
library(splines)
read <- function(file) read.csv(file, check.names = FALSE, na.strings = "", stringsAsFactors = TRUE)
rows <- read("rows.csv")
new_rows <- read("new-rows.csv")

# R would learn these again from the new rows, and its ifelse would take a factor's codes.
median <- function(x) stats::median(eval(substitute(x), rows), na.rm = TRUE)
quantile <- function(x, probs) stats::quantile(eval(substitute(x), rows), probs, na.rm = TRUE, names = FALSE)
ifelse <- function(test, yes, no) base::ifelse(test, as.vector(yes), as.vector(no))
lump <- function(x, min) {
  counts <- table(eval(substitute(x), rows))
  common <- names(counts)[counts >= min]
  factor(ifelse(is.na(x), NA, ifelse(x %in% common, x, "other")), c(common, "other"))
}

# Every cell has a weight of its own, so a wrong value, row or column changes the sum.
checksum <- function(terms, frame, contrasts = NULL) {
  offset <- model.offset(frame)
  response <- model.response(frame)
  if (is.factor(response)) response <- as.integer(response) - 1
  x <- cbind(model.matrix(terms, frame, contrasts), if (is.null(offset)) 0 else offset, if (is.null(response)) 0 else response)
  sprintf("%.14g", sum(asinh(x) * sin(row(x) + 1.7 * col(x)^2)))
}

lines <- sapply(readLines("formulas.txt"), function(text) {
  frame <- model.frame(as.formula(text), rows, drop.unused.levels = TRUE)
  predictors <- delete.response(terms(frame))
  new_frame <- model.frame(predictors, new_rows, xlev = .getXlevels(terms(frame), frame))
  design <- model.matrix(terms(frame), frame)
  new_sum <- checksum(predictors, new_frame, attr(design, "contrasts"))
  paste(c(text, checksum(terms(frame), frame), new_sum, colnames(design)), collapse = "\t")
})
writeLines(lines, "expected.tsv")
