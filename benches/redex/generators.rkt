#lang racket/base
;; racket generators.rkt MODULE SECONDS
;; Prints the best of Redex's generators for one bug of its benchmark, and its mean seconds to a
;; counterexample. Prints "none" and SECONDS if none finds one. Loading the model is not timed.

(define TRIALS 11)

(define-values (model cap)
  (let ([arguments (current-command-line-arguments)])
    (values (string->symbol (vector-ref arguments 0)) (string->number (vector-ref arguments 1)))))

(define (import submodule name)
  (dynamic-require `(submod ,model generators ,submodule) name))

(define check (import 'check-mod 'check))

(define (now) (/ (current-inexact-monotonic-milliseconds) 1000))

;; A generator that raises has just lost one term. A check that raises has found a fault.
(define (finds? generate)
  (with-handlers ([exn:fail? (λ (_) #f)])
    (define term (generate))
    (with-handlers ([exn:fail? (λ (_) #t)])
      (not (check term)))))

(define (mean-seconds generator limit)
  (define start-generator (import generator 'get-generator))
  (collect-garbage)
  (define-values (start found) (values (now) 0))
  (define worker
    (thread (λ ()
              (for ([_ TRIALS])
                (define generate (start-generator))
                (let try () (unless (finds? generate) (try)))
                (set! found (add1 found))))))
  (sync/timeout limit worker)
  (kill-thread worker)
  (if (zero? found) +inf.0 (/ (- (now) start) found)))

;; A generator is stopped once it can no longer beat the best one.
(define-values (name seconds)
  (for/fold ([name 'none] [best cap])
            ([generator '(ordered-mod typed-mod adhoc-mod enum-mod)]
             #:when (module-declared? `(submod ,model generators ,generator) #t))
    (define mean (mean-seconds generator (min cap (* best TRIALS))))
    (if (< mean best) (values (import generator 'type) mean) (values name best))))

(printf "~a ~a\n" name seconds)
