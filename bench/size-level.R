# The size and power at the 5% level of the designs in tests/testthat/helper-level*.R. It prints
# the tables of vignette("level"), and fails if a size passes its limit.
# Power, and the figures of a default that is expected to fail, come from a quarter of the data
# sets. Usage: Rscript bench/size-level.R [data sets] [pattern of the designs' names]

library(pitman)
`%||%` <- rlang::`%||%`
designs <- new.env()
for (file in dir("tests/testthat", "^helper-(level|schemes)", full.names = TRUE)) {
  source(file, designs)
}
options(pitman.threads = 1, pitman.progress = FALSE)

arguments <- commandArgs(trailingOnly = TRUE)
data_sets <- as.integer(c(arguments, 4000)[[1]])
pattern <- c(arguments[-1], ".")[[1]]
cores <- if (.Platform$OS.type == "unix") as.integer(Sys.getenv("MC_CORES", 2)) else 1

# A row for each test that must hold its level, with the figures of any default beside it.
measure <- function(case, name, powered) {
  set.seed(sum(utf8ToInt(name)))
  held <- grep("default", names(case$tests), value = TRUE, invert = TRUE)
  rates <- function(count, effect, tests) {
    designs$level_rates(case, count, effect, case$tests[tests])
  }
  null <- rates(data_sets, 0, held)
  power <- if (powered || !is.null(case$classical)) rates(data_sets / 4, 1, held) else null * NA
  others <- setdiff(names(case$tests), held)
  plain <- if (length(others) > 0) rates(data_sets / 4, 0, others)[, others, drop = FALSE] else NA
  data.frame(
    design = name, test = held, size = null[1, held], limit = case$limit, power = power[1, held],
    classical = power[1, "classical"], default = rbind(plain)[1, ],
    cautions = rbind(plain, NA)[2, ]
  )
}

print_table <- function(rows, columns) {
  digits <- c(size = 3, default = 3, power = 2, classical = 2, cautions = 2)
  cells <- lapply(columns, function(column) {
    values <- rows[[column]]
    if (is.character(values)) values else sub("NA", "", sprintf("%.*f", digits[[column]], values))
  })
  writeLines(c(
    "", paste("|", paste(names(columns), collapse = " | "), "|"),
    paste0("|", strrep("---|", length(columns))),
    paste("|", do.call(paste, c(cells, sep = " | ")), "|")
  ))
}

short <- c(Size = "size", Power = "power", "Classical power" = "classical")
long <- c("Default size" = "default", Cautions = "cautions", short)
alone <- c(Test = "test", long[1:4])
tables <- list(
  list(designs$default_cases, c(Fit = "test", short)), list(designs$studentized_cases, long),
  list(designs$exchangeable_cases, long[1:3]), list(designs$other_cases, c(Test = "test", short)),
  list(designs$distance_cases, alone), list(designs$many_cases, alone),
  list(designs$trial_cases, alone)
)
missed <- NULL
for (table in tables) {
  cases <- table[[1]][grep(pattern, names(table[[1]]))]
  if (length(cases) == 0) next
  rows <- parallel::mcmapply(
    measure, cases, names(cases), identical(table[[2]], alone),
    SIMPLIFY = FALSE, mc.cores = cores, mc.preschedule = FALSE
  )
  stopifnot(vapply(rows, is.data.frame, NA))
  rows <- do.call(rbind, rows)
  named <- rows$test != "studentized" & !"test" %in% table[[2]]
  rows$design[named] <- paste0(rows$design, ", ", rows$test)[named]
  print_table(rows, c(Design = "design", table[[2]]))
  missed <- c(missed, rows$design[rows$size > rows$limit])
}
if (length(missed) > 0) stop("Above the limit: ", paste(missed, collapse = "; "))
