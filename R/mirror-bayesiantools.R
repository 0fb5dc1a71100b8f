# nolint start: line_length_linter. A table's rows cannot be wrapped.

#' Moving from BayesianTools
#'
#' A script written for BayesianTools 0.1.9 (Hartig, Minunno and Paul) usually
#' runs once `library(BayesianTools)` is changed to `library(migrata)`. The
#' arguments, the counting of iterations and the shapes of results are the same.
#' The samplers are compiled, and take any likelihood written in R or that of
#' [fit_gravity_logit()].
#'
#' @section Mirrored:
#' | Step | Functions |
#' |---|---|
#' | Set up | [createBayesianSetup()], [createLikelihood()], [stopParallel()] |
#' | Priors | [createPrior()], [createUniformPrior()], [createTruncatedNormalPrior()], [createBetaPrior()], [createPriorDensity()] |
#' | Sample | [runMCMC()] with Metropolis, AM, DR, DRAM, DE, DEzs, DREAM and DREAMzs; [applySettingsDefault()], [createProposalGenerator()], [updateProposalGenerator()], [createMcmcSamplerList()] |
#' | Read | [getSample()], `summary()`, [gelmanDiagnostics()], [MAP()], [mergeChains()], [convertCoda()], [getVolume()] |
#' | Compare | [DIC()], [WAIC()], [marginalLikelihood()], [GOF()] |
#' | Predict | [getCredibleIntervals()], [getPredictiveDistribution()], [getPredictiveIntervals()] |
#' | Plot | [tracePlot()], [marginalPlot()], [correlationPlot()], [plotTimeSeries()], [plotTimeSeriesResults()], [plotTimeSeriesResiduals()] |
#' | Try out | [generateTestDensityMultiNormal()], [testDensityNormal()], [testDensityMultiNormal()], [testDensityBanana()], [likelihoodIidNormal()] |
#'
#' @section What differs:
#' The random numbers differ, so draws agree in distribution, not one by one.
#'
#' | Subject | In migrata | Why |
#' |---|---|---|
#' | First row after burn-in | The state at the end of burn-in, not the start | A distant start inflates DIC |
#' | Thinning | Stores the current state, also after a rejection | Repeating the last stored row wastes draws |
#' | `burnin`, `thin` | Never change the chain; any burn-in is allowed | They are about storage |
#' | Continuing | Equals one longer run: no row is repeated or lost, and burn-in is not applied again unless asked | The whole state is saved |
#' | Errors in a likelihood or prior | Stop the run and name the point | `-Inf` would hide a bug |
#' | Very wide priors | Populations start near the modes of three searches, unless `optimize = FALSE` | Steps between prior draws would never be accepted |
#' | Poor mixing | A warning on low acceptance or high R-hat | |
#' | Delayed rejection | Uses the proposal's true density, and also follows a first try outside the prior | The acceptance ratio needs it |
#' | Adaptation | Learns from the later half of the run by default | It must fade for the chain to converge |
#' | DREAMzs | Steps and noise follow Laloy and Vrugt (2012); `gamma` is used; no stored row is overwritten | |
#' | DREAM | Steps follow Vrugt et al. (2009). A stray chain really joins the best one, and only if it is far outside the posterior's bulk | Replacing its stored row leaves it astray |
#' | Names of the parameters | The likelihood gets them where BayesianTools samples with them: in populations, from a named vector of prior draws or the columns of `startValue`. It also gets them if it cannot work without. Searches, [DIC()] and [WAIC()] do as the sampling did | `c(mu = par[1])` changes its name when `par` has one |
#' | Unknown arguments | Ignored with a note | A misspelt `start` changes the result |
#' | Bounds | Always apply, also with a `priorSampler`; bounds alone give draws of every parameter | |
#' | [createBetaPrior()] | Integrates to 1 between any bounds | Marginal likelihoods need it |
#' | `summary()`, [gelmanDiagnostics()] | `start` and `thin` apply to every figure | |
#' | [getSample()] on coda chains | `start` and `end` count rows of each chain | As they do for runs |
#' | [WAIC()] | Evenly spaced draws | The answer is repeatable |
#' | [DIC()] | Warns of a negative `pD` | |
#' | [marginalLikelihood()] | Chib's ratios use the posterior, not the likelihood alone | They differ unless the prior is flat |
#' | [getPredictiveIntervals()] | `error` gets the draw that made the prediction | |
#' | Plots | ggplots, except the time series; traces have no density beside them | |
#' | Classes | Each has one of migrata's in front | Both packages can be loaded together |
#' | Options | `options(warn)` is left alone | |
#'
#' @section Not mirrored:
#' * The t-walk and SMC samplers, and calling a sampler directly, as in `DEzs()`
#'   or `Metropolis()`.
#' * Proposals with an `otherDistribution`.
#' * The VSEM ecosystem model, `calibrationTest()`, `bridgesample()`,
#'   `createPosterior()`, `createMixWithDefaults()`,
#'   `generateParallelExecuter()`, `likelihoodAR1()`, the other test densities,
#'   and the diagnostic and sensitivity plots.
#' * Setups and runs made by BayesianTools cannot be sampled or continued here.
#'   Their draws can be read, by [getSample()] and what builds on it.
#'
#' @references
#' Haario, Laine, Mira and Saksman (2006), DRAM; ter Braak (2006), DE; ter Braak
#' and Vrugt (2008), DEzs; Vrugt, ter Braak, Diks, Robinson, Hyman and Higdon
#' (2009), DREAM; Laloy and Vrugt (2012), DREAMzs.
#' @family BayesianTools workflow
#' @name migrata_bayesiantools
NULL

# nolint end
