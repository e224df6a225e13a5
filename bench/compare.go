package main

import (
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/crypto/argon2"
)

// compare prints Lintel's throughput, and its ratio to the peer's in the same run. For
// a variant it prints the rate, and that as a share of Lintel's.
func (r *run) compare() {
	peer, header := r.startPeer(), []string{"per second", "peer"}
	var lintels []variant
	for _, database := range r.databases {
		lintels = append(append(lintels, variant{database, r.startLintel(database, r.workers, "")}), r.startVariants(database)...)
	}
	for _, lintel := range lintels {
		header = append(header, lintel.name)
	}
	printHeader(header...)
	for _, scenario := range r.scenarios {
		switch scenario {
		case "signin": // The peer checks no password, so a sign-in is compared with its hash alone.
			r.race(scenario, slices.Repeat([]func() error{bareHash}, runtime.GOMAXPROCS(0)), " bare hashes", lintels)
		case "forward-auth": // That needs a config of its own.
			var gated []variant
			for _, database := range r.databases {
				gated = append(gated, variant{database, r.startLintel(database, r.workers, gatedConfig)})
			}
			r.race(scenario, gated[0].prepareOAuth2Proxy(), " by oauth2-proxy", gated)
		default:
			r.race(scenario, peer.prepareWorkers(scenario), "", lintels)
		}
	}
}

func (r *run) race(scenario string, peer []func() error, peerLabel string, lintels []variant) {
	contestants := [][]func() error{peer}
	for _, lintel := range lintels {
		contestants = append(contestants, lintel.prepareWorkers(scenario))
	}
	rates := r.rates(contestants...)
	row := []string{scenario, fmt.Sprintf("%.0f%s", rates[0].median(), peerLabel)}
	var usual series
	for i, rate := range rates[1:] {
		if slices.Contains(r.databases, lintels[i].name) {
			row, usual = append(row, fmt.Sprintf("%.0f (%.2f×)", rate.median(), rate.over(rates[0]))), rate
		} else {
			row = append(row, fmt.Sprintf("%.0f (%.0f%%)", rate.median(), 100*rate.over(usual)))
		}
	}
	printRow(row...)
}

func bareHash() error {
	argon2.IDKey([]byte(password), make([]byte, 16), 2, 19*1024, 1, 32)
	return nil
}
