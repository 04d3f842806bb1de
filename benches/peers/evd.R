# Times evd::fpot for run.py: one sample a line in; out, the seconds for one
# pass and then each shape and scale. With --test it also takes W², as TAA-k would.
# With --gev it times evd::fgev for maxima.py, and gives each location too.
library(evd)

test <- "--test" %in% commandArgs(trailingOnly = TRUE)
gev <- "--gev" %in% commandArgs(trailingOnly = TRUE)
input <- file("stdin")
samples <- lapply(strsplit(readLines(input), " ", fixed = TRUE), as.numeric)
close(input)

fit_one <- function(z) {
  fit <- tryCatch(suppressWarnings(fpot(z, 0, std.err = FALSE)$estimate), error = function(e) NULL)
  if (is.null(fit)) return(c(NaN, NaN))
  if (test) {
    n <- length(z)
    sum((pgpd(z, 0, fit[["scale"]], fit[["shape"]]) - (seq_len(n) - 0.5) / n)^2)
  }
  c(fit[["shape"]], fit[["scale"]])
}

if (gev) fit_one <- function(x) {
  fit <- function() suppressWarnings(fgev(x, std.err = FALSE)$estimate[c("shape", "scale", "loc")])
  tryCatch(fit(), error = function(e) rep(NaN, 3))
}

now <- function() as.numeric(Sys.time())
for (warm_up in 1:3) fit_one(head(samples[[1]], 100))
least <- Inf
started <- now()
repeat {
  run <- now()
  fits <- vapply(samples, fit_one, numeric(2 + gev))
  least <- min(least, now() - run)
  if (now() - started > 1) break
}
lines <- apply(fits, 2, function(fit) paste(sprintf("%.17g", fit), collapse = " "))
writeLines(c(sprintf("%.17g", least), lines))
