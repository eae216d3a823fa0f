# Calls of the library, with its messages in the names of the R functions.

reworded <- function(message, words) {
  for (own in names(words)) {
    message <- gsub(paste0("(?<![\\w'])", own, "(?![\\w'])"), words[[own]], message, perl = TRUE)
  }
  message
}

# `result` is a call of .Call, which is evaluated here. Warns of what it reports.
from_library <- function(result, words = character()) {
  result <- tryCatch(result, error = function(e) fail(reworded(conditionMessage(e), words)))
  if (is.null(result[["status"]])) return(result)
  is_warning <- names(result) == "warnings"
  doubts <- c(unlist(result[is_warning]), if (result$status == "inaccurate") result$message)
  result <- result[!is_warning]
  result$message <- reworded(result$message, words)
  result$warnings <- reworded(unique(as.character(doubts)), words)
  for (doubt in result$warnings) warning(warningCondition(doubt, class = "slra_warning"))
  result
}

# Moves these fields into the data frame `modes`.
with_modes <- function(result, columns) {
  c(list(modes = as.data.frame(result[columns])), result[!names(result) %in% columns])
}
