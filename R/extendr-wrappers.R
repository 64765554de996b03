job_start <- function(task, request, threads) .Call(wrap__job_start, task, request, threads)
job_poll <- function(job, seconds) .Call(wrap__job_poll, job, seconds)
job_stop <- function(job) .Call(wrap__job_stop, job)
