package main

import (
	"fmt"
	"strconv"
	"time"
)

const soakMinutes = 10

// soak runs every scenario at once. Tokens are short-lived, so that rows expire
// within the run and have to be swept.
func (r *run) soak() {
	for _, database := range r.databases {
		s := r.startLintel(database, r.workers, "lifetimes: {access_token: 90s, refresh_token: 90s}")
		fmt.Println()
		printHeader("minute on "+database, "per second", "resident", "grants", "overdue for the sweep")
		for minute := 1; minute <= soakMinutes; minute++ {
			workers := make([]func() error, r.workers)
			for i := range workers {
				workers[i] = s.prepare(r.scenarios[i%len(r.scenarios)], i)
			}
			rate := r.load(workers, after(time.Minute)).perSecond
			resident := s.memory("VmRSS")
			grants, overdue := s.countGrants()
			printRow(strconv.Itoa(minute), fmt.Sprintf("%.0f", rate), inMegabytes(resident), strconv.Itoa(grants), strconv.Itoa(overdue))
			if overdue > 0 {
				r.Fatal("the sweep fell behind")
			}
		}
		s.stop()
	}
}
