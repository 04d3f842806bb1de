# Writes gev_r.json: what R's evd makes of the samples in gev_scipy.json.
# Run in this folder: Rscript gev_from_r.R
# On Debian it needs r-cran-evd and r-cran-jsonlite.

library(evd)
set.seed(1)
input <- jsonlite::fromJSON("gev_scipy.json", simplifyDataFrame = FALSE)

tight <- function(x, ...) {
  rough <- as.list(fgev(x, ..., std.err = FALSE)$estimate)
  fgev(x, rough, ..., method = "Nelder-Mead", control = list(reltol = 1e-15, maxit = 9000))
}
summary_of <- function(fit) {
  list(estimate = unname(fit$estimate), errors = unname(fit$std.err), log_likelihood = -fit$deviance / 2)
}

# Where the profile of the first argument of `density`, over the others, has fallen by 1.92.
profile_ends <- function(density, estimate, others, reach) {
  profile <- function(value) {
    loss <- function(p) min(1e9, -sum(density(value, p)), na.rm = TRUE)
    for (again in 1:3) others <- optim(others, loss, control = list(reltol = 1e-14, maxit = 9000))$par
    -loss(others)
  }
  cutoff <- profile(estimate) - qchisq(0.95, 1) / 2
  sapply(reach, function(far) uniroot(function(v) profile(v) - cutoff, sort(c(estimate, far)), tol = 1e-8)$root)
}

statistics <- function(x, ...) {
  p <- fgev(x, ..., std.err = FALSE)$param
  u <- pgev(sort(x), p[["loc"]], p[["scale"]], p[["shape"]])
  n <- length(x)
  middle <- (seq_len(n) - 0.5) / n
  c(sum((u - middle)^2) + 1 / (12 * n), -n - 2 * sum(middle * log(u) + (1 - middle) * log1p(-u)))
}
tests <- function(x, fit, ...) {
  p <- fit$param
  again <- function() statistics(rgev(length(x), p[["loc"]], p[["scale"]], p[["shape"]]), ...)
  simulated <- suppressWarnings(replicate(1500, again()))
  list(statistics = statistics(x, ...), p_values = rowMeans(simulated >= statistics(x, ...), na.rm = TRUE))
}

model <- function(x) {
  fit <- tight(x)
  gumbel <- tight(x, shape = 0)
  p <- unname(fit$estimate)
  level <- qgev(0.99, p[1], p[2], p[3])
  by_shape <- function(shape, q) dgev(x, q[1], exp(q[2]), shape, log = TRUE)
  by_level <- function(level, q) dgev(x, q[1], abs(level - q[1]) / qgev(0.99, 0, 1, q[2]), q[2], log = TRUE)
  list(
    gev = c(summary_of(fit), tests(x, fit)), gumbel = c(summary_of(gumbel), tests(x, gumbel, shape = 0)),
    covariance = c(fit$var.cov),
    shape_interval = profile_ends(by_shape, p[3], c(p[1], log(3 * p[2])), p[3] + c(-0.4, 0.6)),
    century = c(level, profile_ends(by_level, level, c(p[1], 0.1), p[1] + (level - p[1]) * c(0.4, 8))),
    qq = qgev(ppoints(length(x), a = 0), p[1], p[2], p[3])[c(1, 20, length(x))],
    pp = pgev(sort(x), p[1], p[2], p[3])[c(1, 20, length(x))]
  )
}
expected <- lapply(input$samples, model)

expected$awkward <- sapply(input$awkward, function(case) {
  fit <- suppressWarnings(fgev(case$sample, std.err = FALSE))
  c(fit$estimate[["shape"]], -fit$deviance / 2)
}, simplify = FALSE)

# evd needs covariates of order 1: centuries from 1937.
x <- input$trends$maxima
t <- (input$trends$years - 1937) / 100
constant <- tight(x)
year <- tight(x, nsloc = data.frame(t = t))
p <- unname(year$estimate)
level <- qgev(0.99, p[1] + p[2] * 0.63, p[3], p[4])
by_level <- function(level, q) {
  dgev(x, q[1] + q[2] * (t - 0.63), abs(level - q[1]) / qgev(0.99, 0, 1, q[3]), q[3], log = TRUE)
}
expected$trends <- list(
  year = summary_of(year),
  year_and_index = summary_of(tight(x, nsloc = data.frame(t = t, index = input$trends$index))),
  p_value = pchisq(constant$deviance - year$deviance, 1, lower.tail = FALSE), aic = AIC(year),
  century_in_2000 = c(level, profile_ends(by_level, level, c(p[1], p[2], 0.1), level + c(-5, 15)))
)
writeLines(jsonlite::toJSON(expected, digits = 9, auto_unbox = TRUE), "gev_r.json")
