# Lists the vendored crates in inst/COPYRIGHTS, and points DESCRIPTION to that.

credit <- function(manifest) {
  text <- paste(readLines(manifest, encoding = "UTF-8"), collapse = "\n")
  field <- function(name) {
    entry <- regmatches(text, regexpr(paste0("\n", name, " = (\\[[^]]*]|\"[^\"]*\")"), text))
    trimws(gsub("\"| *<[^>]*>", "", unlist(regmatches(entry, gregexpr("\"[^\"]*\"", entry)))))
  }
  authors <- field("authors")
  if (length(authors) == 0) authors <- paste("The contributors to", field("name"))
  c(
    "", paste(field("name"), field("version")), paste("  Copyright:", toString(authors)),
    paste("  Licence:", field("license")), paste("  Source:", toString(field("repository")))
  )
}

manifests <- Sys.glob("src/rust/vendor/*/Cargo.toml")
stopifnot(length(manifests) > 0)
writeLines(c(
  "The source package bundles these Rust crates, with their licences, in src/rust/vendor.tar.xz.",
  unlist(lapply(manifests, credit))
), "inst/COPYRIGHTS", useBytes = TRUE)
cat(
  "Copyright: See inst/COPYRIGHTS for the bundled Rust crates.\n", file = "DESCRIPTION",
  append = TRUE
)
