# Files as people and spreadsheets write them, read by read.csv().

sheet <- data.frame(
  id = 1:12, arm = rep(c("Active", "Plac\u00e9bo"), 6), seen = rep(c("no", "yes", "yes"), 4),
  site = rep(c("North", "South", "West"), each = 4), dose = c(1:11, 1200) + 0.5,
  score = c(24.5, 17.25, -3.5, 12, 0.5, 7.1, 31, 2.2, 18, 9.5, 1017.5, 4)
)
sheet$seen[[2]] <- "no"

file_calls <- rlang::exprs(
  perm_location(score ~ arm, d), perm_mrpp(cbind(score, dose) ~ arm | site, d),
  perm_kruskal(score ~ arm, d, subset = site != "West"), perm_chisq(~ arm + seen, d),
  perm_cor(score ~ dose, d, "kendall"), perm_pairwise(score ~ arm, d),
  perm_regression(dose ~ arm + score, d, "ols", method = "asymptotic")
)

as_lines <- function(data = sheet, sep = ",") {
  c(paste(names(data), collapse = sep), do.call(paste, c(unname(data), sep = sep)))
}

with_cell <- function(column, value, row = 2) {
  sheet[[column]][[row]] <- value
  as_lines(sheet)
}

with_numbers <- function(write, sep = ",") {
  as_lines(replace(sheet, c("dose", "score"), lapply(sheet[c("dose", "score")], write)), sep)
}

read_lines <- function(lines, end = "\n", encoding = "UTF-8", ...) {
  path <- withr::local_tempfile()
  text <- enc2utf8(paste0(lines, end, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  suppressWarnings(read.csv(path, ...))
}

lines <- as_lines()

test_that("a file that holds the same data gives the same results, in silence", {
  files <- list(
    crlf = list(lines, "\r\n"), code_page = list(lines, encoding = "latin1"),
    byte_order_mark = list(c(paste0("\ufeff", lines[[1]]), lines[-1])),
    blank_lines = list(c(lines, "", "")), spaces_only = list(append(lines, "   ", 3)),
    empty_row = list(append(lines, ",,,,,", 3)), separator_rows = list(c(lines, ",,,,,", ",,,,,")),
    trailing_separator = list(paste0(lines, ",")), spaced = list(as_lines(sep = ", ")),
    padded_value = list(with_cell("arm", " Plac\u00e9bo ")),
    padded_subset = list(with_cell("site", "West\u00a0", 12)),
    padded_code_page = list(with_cell("arm", "Plac\u00e9bo\u00a0"), encoding = "latin1"),
    quoted = list(paste0("\"", as_lines(sep = "\",\""), "\"")),
    reversed = list(as_lines(rev(sheet))),
    exponents = list(with_numbers(function(x) sprintf("%e", x))),
    decomposed = list(gsub("\u00e9", "e\u0301", lines))
  )
  for (call in file_calls) {
    expected <- run_on(call, sheet)$p.value
    for (form in names(files)) {
      for (factors in c(FALSE, TRUE)) {
        data <- do.call(read_lines, c(files[[form]], stringsAsFactors = factors))
        found <- expect_silent(run_on(call, data))$p.value
        expect_equal(found, expected, label = paste(call[[1]], form))
      }
    }
  }
})

test_that("a file that was misread gets a message that names the cause", {
  skip_on_cran()
  comma <- function(x) paste0("\"", chartr(".", ",", x), "\"")
  title <- "Trial results,,,,,"
  # Each has its lines, the column that is spoilt (or none, if all are), and the message.
  files <- list(
    list(as_lines(sep = ";"), NULL, "separator.*read.csv2.*has the column"),
    list(as_lines(sep = "\t"), NULL, "separator.*read.delim"),
    list(c(title, "", lines), NULL, "above the header.*skip"),
    list(c("who,,,,measures,", lines), NULL, "above the header"),
    list(lines[[1]], NULL, "[Nn]o (complete|row)|two levels"),
    list(append(lines, ",,,,mg,points", 1), "score", "first row"),
    list(with_numbers(comma), "score", "decimal comma.*dec = "),
    list(with_cell("score", "\"1,017.5\"", 11), "score", "separates thousands"),
    list(with_cell("score", "\"1\u00a0017,5\"", 11), "score", "decimal comma"),
    list(with_cell("score", "n/a"), "score", "n/a.*na.strings"),
    list(with_cell("score", "#DIV/0!"), "score", "DIV.*na.strings"),
    list(with_cell("score", "\u22123.5", 3), "score", "3.5.*Correct"),
    list(with_cell("score", "(3.5)", 3), "score", "3.5.*Correct"),
    list(with_cell("score", "about 17"), "score", "about 17.*Correct"),
    list(with_cell("arm", "active", 1), "arm", "differ only"),
    list(with_cell("arm", "Active.", 1), "arm", "differ only"),
    list(with_cell("arm", "\uff21ctive", 1), "arm", "differ only"),
    list(with_cell("arm", "Place\u0301bo"), "arm", "differ only"),
    list(with_cell("arm", "n/a"), "arm", "n/a.*na.strings"),
    list(with_cell("arm", "."), "arm", "taken as a category"),
    list(c(lines, "13,Total,no,North,1272,1140.05"), NULL, "[Tt]otal")
  )
  for (file in files) {
    for (factors in c(FALSE, TRUE)) {
      data <- read_lines(file[[1]], stringsAsFactors = factors)
      for (call in Filter(function(call) all(file[[2]] %in% all.vars(call)), file_calls)) {
        expect_match(complaints(call, data), file[[3]], label = paste(call[[1]], file[[3]]))
      }
    }
  }
})
