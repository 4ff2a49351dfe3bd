# Writes expected.tsv from R's model.matrix: run `Rscript make.R` in this folder. The two CSV files are random numbers.
library(splines)
read <- function(file) read.csv(file, check.names = FALSE, na.strings = "", stringsAsFactors = TRUE)
rows <- read("rows.csv")
new_rows <- read("new-rows.csv")

# Every cell has a weight of its own, so a wrong value, row or column changes the sum.
checksum <- function(terms, frame) {
  offset <- model.offset(frame)
  response <- model.response(frame)
  if (is.factor(response)) response <- as.integer(response) - 1
  x <- cbind(model.matrix(terms, frame), if (is.null(offset)) 0 else offset, if (is.null(response)) 0 else response)
  sprintf("%.14g", sum(asinh(x) * sin(row(x) + 1.7 * col(x)^2)))
}

lines <- sapply(readLines("formulas.txt"), function(text) {
  frame <- model.frame(as.formula(text), rows, drop.unused.levels = TRUE)
  predictors <- delete.response(terms(frame))
  new_frame <- model.frame(predictors, new_rows, xlev = .getXlevels(terms(frame), frame))
  paste(c(text, checksum(terms(frame), frame), checksum(predictors, new_frame), colnames(model.matrix(terms(frame), frame))), collapse = "\t")
})
writeLines(lines, "expected.tsv")
