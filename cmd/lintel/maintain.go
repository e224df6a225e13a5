package main

import (
	"context"
	"errors"
	"log/slog"
	"time"
)

const maintainEvery = time.Minute

// maintain does the chores that would otherwise need a cron job. Each is safe
// for every instance to do at once.
func (s *server) maintain(ctx context.Context) {
	for {
		site := s.site.Load()
		err := errors.Join(
			site.accounts.SweepSessions(ctx),
			s.store.Sweep(ctx, site.cfg.AuditRetention),
			s.keys.Maintain(ctx, site.cfg.Keys, site.cfg.Lifetimes),
		)
		if err != nil && ctx.Err() == nil {
			slog.Error("maintenance failed, and will be tried again", "reason", err)
		}
		select {
		case <-time.After(maintainEvery):
		case <-ctx.Done():
			return
		}
	}
}
