package main

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"lintel/internal/config"
	"lintel/storage"
)

type auditRow struct {
	At        time.Time `json:"time"`
	Kind      string    `json:"event"`
	UserID    string    `json:"user_id,omitempty"`
	Email     string    `json:"email,omitempty"`
	ClientID  string    `json:"client_id,omitempty"`
	IP        string    `json:"ip,omitempty"`
	UserAgent string    `json:"user_agent,omitempty"`
	Detail    string    `json:"detail,omitempty"`
}

func auditCommand() *cobra.Command {
	cmd := listingCommand(&cobra.Command{
		Use:     "audit",
		Short:   "List sign-ins, refusals and changes, the oldest first",
		Long:    "List sign-ins, refusals and changes, the oldest first. An event with no IP address came from a command.",
		Example: "  lintel audit --user ann@example.com --since 7d",
		Args:    takes(0),
	})
	email := cmd.Flags().String("user", "", "only the events of this `EMAIL`, even if its account is gone")
	within := cmd.Flags().String("since", "", "only the events of the last `DURATION`, such as 12h or 7d")
	_ = cmd.RegisterFlagCompletionFunc("user", completeEmail) // The flag exists.
	cmd.RunE = asAdmin(func(ctx context.Context, a admin, _ []string) (err error) {
		var since storage.Time
		if *within != "" {
			d, err := config.ParseDuration(*within)
			if err != nil {
				return fmt.Errorf("--since %w", err)
			}
			since = storage.Now().Add(-d)
		}
		user := new(storage.User)
		if *email != "" {
			if user.Email, err = normalEmail(*email); err != nil {
				return err
			}
			found, err := storage.Optional(a.Store.UserByEmail(ctx, user.Email))
			if err != nil {
				return err
			}
			user = cmp.Or(found, user)
		}
		out := newListing(cmd, "TIME", "EVENT", "EMAIL", "APP", "IP", "DETAIL")
		return out.end(a.Store.EachEvent(ctx, since, user.Email, user.ID, func(e *storage.Event) error {
			row := auditRow{e.At.UTC(), e.Kind, e.UserID, e.Email, e.ClientID, e.IP, e.UserAgent, e.Detail}
			return out.add(row, row.At.Format(time.RFC3339), e.Kind, e.Email, e.ClientID, e.IP, e.Detail)
		}))
	})
	return cmd
}
