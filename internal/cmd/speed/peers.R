# Rscript peers.R DATA CASE prints the peer's version and its warm median time in
# seconds for one fit with standard errors, or nothing if the peer is not installed.
args <- commandArgs(trailingOnly = TRUE)
data <- function(name) read.csv(file.path(args[1], name))

prices_of <- function(columns) {
  prices <- na.omit(data("prices.csv")[, c("date", columns)])
  prices[prices$date >= "1997-11-04" & prices$date <= "2009-11-04", ]
}
returns <- function(columns) unname(100 * diff(log(as.matrix(prices_of(columns)[, -1]))))
oil <- returns(c("wti", "brent"))
fuels <- scale(returns(c("wti", "brent", "heating_oil", "jet")), scale = FALSE)
demeaned <- scale(oil, scale = FALSE)

garch <- function(model, arma = c(0, 0), law = "norm") {
  ugarchspec(list(model = model, garchOrder = c(1, 1)), list(armaOrder = arma), law)
}
on_wti <- function(spec) function() ugarchfit(spec, oil[, 1])
dcc <- function(returns) {
  spec <- dccspec(multispec(replicate(ncol(returns), garch("sGARCH"))))
  function() dccfit(spec, returns)
}
bekk <- function(type, returns = demeaned, asymmetric = FALSE) {
  function() bekk_fit(bekk_spec(list(type = type, asymmetric = asymmetric)), returns)
}

# Each case names its package, and prepares the function to time.
case <- switch(args[2],
  GARCHZeroMean = list("tseries", function() function() tseries::garch(demeaned[, 1], trace = FALSE)),
  ARMAGJRStudentT = list("rugarch", function() {
    spec <- garch("gjrGARCH", c(1, 1), "std")
    function() ugarchfit(spec, oil[, 1])
  }),
  RealizedGARCH = list("rugarch", function() {
    spy <- data("spy_realized.csv")
    series <- function(column) xts::xts(spy[[column]], as.Date(spy$date))
    spec <- garch("realGARCH")
    function() ugarchfit(spec, series("spy"), realizedVol = series("spy_rv"))
  }),
  DCC2 = list("rmgarch", function() dcc(oil)),
  DCC29 = list("rmgarch", function() dcc(as.matrix(data("dow29.csv")))),
  DiagonalBEKK = list("BEKKs", function() bekk("dbekk")),
  FullBEKK = list("BEKKs", function() bekk("bekk")),
  AsymmetricBEKK = list("BEKKs", function() bekk("bekk", asymmetric = TRUE)),
  FullBEKK3 = list("BEKKs", function() bekk("bekk", fuels[, 1:3])),
  FullBEKK4 = list("BEKKs", function() bekk("bekk", fuels)),
  SingleIndicatorBEKK = list("BEKKs", function() bekk("bekk", asymmetric = TRUE)),
  GARCHX = list("rugarch", function() {
    days <- na.omit(data("wti_sp500_realized.csv")[, c("date", "wti", "wti_rv")])
    days <- days[days$date <= "2019-12-30", ]
    spec <- ugarchspec(list(external.regressors = as.matrix(head(days$wti_rv, -1))), list(armaOrder = c(0, 0)))
    function() ugarchfit(spec, days$wti[-1])
  }),
  VolatilityInMean = list("rugarch", function() {
    on_wti(ugarchspec(mean.model = list(armaOrder = c(0, 0), archm = TRUE, archpow = 1)))
  }),
  IGARCH = list("rugarch", function() on_wti(garch("iGARCH"))),
  ComponentGARCH = list("rugarch", function() on_wti(garch("csGARCH"))),
  SwitchingGARCH = list("MSGARCH", function() {
    spec <- CreateSpec()
    function() FitML(spec, demeaned[, 1])
  }),
  MonthlyMIDAS = list("mfGARCH", function() {
    dates <- as.Date(prices_of(c("wti", "brent"))$date[-1])
    days <- data.frame(date = dates, y = oil[, 1], month = as.Date(format(dates, "%Y-%m-01")))
    days$x <- sqrt(ave(days$y^2, days$month))
    function() fit_mfgarch(days, y = "y", x = "x", low.freq = "month", K = 12)
  }),
  VARMAGARCH = list("ccgarch", function() function() {
    eccc.estimation(c(0.1, 0.1), diag(0.05, 2) + 0.005, diag(0.88, 2) + 0.005, cor(oil), demeaned, "extended")
  }),
  TCopula = list("VineCopula", function() {
    u <- data("sp100_sp600_uniforms.csv")
    function() BiCopEst(u[[1]], u[[2]], family = 2, se = TRUE)
  })
)
if (suppressMessages(suppressWarnings(require(case[[1]], character.only = TRUE, quietly = TRUE)))) {
  fit <- case[[2]]()
  once <- function() {
    start <- Sys.time()
    capture.output(invisible(fit()))
    as.numeric(Sys.time() - start, units = "secs")
  }
  first <- once()
  times <- if (first > 5) first else replicate(if (first > 0.2) 3 else 31, once())
  cat(format(packageVersion(case[[1]])), median(times), "\n")
}
