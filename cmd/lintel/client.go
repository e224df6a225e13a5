package main

import (
	"crypto/rand"
	"fmt"

	"github.com/spf13/cobra"

	"lintel/internal/opaque"
)

func clientCommand() *cobra.Command {
	return group("client", "Help with the clients in the config", &cobra.Command{
		Use:     "secret",
		Short:   "Print a new secret for an app, and its hash for the config",
		Example: "  lintel client secret",
		Args:    takes(0),
		Run: func(cmd *cobra.Command, _ []string) {
			// Letters and digits survive every shell, URL and config file.
			secret := rand.Text() + rand.Text()
			sayFields(cmd, "", "For the app", secret, "For the config", fmt.Sprintf("sha256:%x", opaque.Hash(secret)))
		},
	})
}
