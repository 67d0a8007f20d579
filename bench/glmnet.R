# Fits one penalty for bench/run lasso. Prints wall and CPU seconds, the weights and the intercept.
suppressMessages(library(glmnet))
args <- commandArgs(trailingOnly = TRUE)
l1 <- as.numeric(args[2])
threshold <- as.numeric(args[3])
path_from <- as.numeric(args[4])

input <- file(args[1], "rb")
integers <- function(count) readBin(input, "integer", count, endian = "little")
dims <- integers(2)
y <- integers(dims[1])
starts <- integers(dims[1] + 1)
entries <- starts[dims[1] + 1]
indices <- integers(entries)
values <- readBin(input, "double", entries, endian = "little")
close(input)

x <- t(new("dgCMatrix", i = indices, p = starts, x = values, Dim = rev(dims)))
# glmnet's dense code is the faster one on data this full.
if (entries > prod(dims) / 4) x <- as.matrix(x)
lambda <- if (path_from > 0) 10^seq(log10(path_from), log10(l1), length.out = 20) else l1

invisible(glmnet(x[1:200, ], y[1:200], family = "binomial", lambda = 1)) # Loads R's code.
time <- system.time(
  fit <- glmnet(x, y, family = "binomial", lambda = lambda, standardize = FALSE,
                thresh = threshold, maxit = 1e7))
last <- length(fit$lambda)
writeLines(sprintf("%.17g", c(time[["elapsed"]], time[["user.self"]], fit$beta[, last], fit$a0[last])))
