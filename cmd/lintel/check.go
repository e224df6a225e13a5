package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"lintel/internal/config"
	"lintel/storage"
)

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "check",
		Short:   "Check the config, and print the values to paste into each app",
		Long:    "Check the config, and print the values to paste into each app. With several secrets, also say when the old ones can go.",
		Example: "  lintel check --config /etc/lintel/config.yaml",
		Args:    takes(0),
		RunE:    check,
	}
}

func check(cmd *cobra.Command, _ []string) error {
	cfg, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	if !cfg.UsesPostgres() && hasDatabase(cfg) {
		if err := trySecret(cmd.Context(), cfg); err != nil {
			return err
		}
	}
	issuer := cfg.Issuer
	say(cmd, "%s is valid.\n\nFor every app", configPath(cmd))
	sayFields(cmd, "  ",
		"Issuer", issuer.ID, "Discovery", issuer.URL("/.well-known/openid-configuration"),
		"Authorization", issuer.URL("/oauth2/authorize"), "Token", issuer.URL("/oauth2/token"), "Userinfo", issuer.URL("/oauth2/userinfo"),
		"JWKS", issuer.URL("/oauth2/jwks"), "Logout", issuer.URL("/oauth2/logout"), "Introspection", issuer.URL("/oauth2/introspect"),
		"Device", issuer.URL("/oauth2/device"), "PAR", issuer.URL("/oauth2/par"))
	for _, client := range cfg.Clients {
		sayClient(cmd, client)
	}
	if len(cfg.Secrets) > 1 && hasDatabase(cfg) {
		say(cmd, "\nSecrets")
		if err := saySecrets(cmd, cfg); err != nil {
			return err
		}
	}
	for _, warning := range cfg.Warnings() {
		cmd.PrintErrln("warning:", warning)
	}
	return nil
}

func sayClient(cmd *cobra.Command, client *config.Client) {
	advice, scopes := "the one whose value or hash is in the config", client.Scopes
	switch {
	case client.Public:
		advice = "none; turn on PKCE (S256)"
	case len(client.PublicKeys) > 0:
		advice = "sign with its private key instead (private_key_jwt)"
	}
	if client.SignsUsersIn() {
		scopes = append([]string{"openid email profile groups"}, scopes...)
		if client.May(config.GrantRefresh) {
			scopes = append(scopes, "offline_access")
		}
	}
	say(cmd, "\nFor %s", client.Name)
	sayFields(cmd, "  ", "Client ID", client.ID, "Client secret", advice, "Scopes", strings.Join(scopes, " "),
		"Redirect URIs", strings.Join(client.RedirectURIs, " "), "Grant types", strings.Join(client.GrantTypes, " "))
	if len(client.Resources) > 0 {
		sayFields(cmd, "  ", "Resources", strings.Join(client.Resources, " "))
	}
}

func saySecrets(cmd *cobra.Command, cfg *config.Config) error {
	in, err := openInstance(cmd.Context(), cfg)
	if err != nil {
		return err
	}
	for i, id := range in.ring.IDs() {
		verdict := "encrypts from now on"
		if i > 0 {
			if verdict, err = oldSecretVerdict(cmd.Context(), cfg, in.store, id); err != nil {
				break
			}
		}
		sayFields(cmd, "  ", fmt.Sprint("Secret ", i+1), verdict)
	}
	return errors.Join(err, in.store.Close())
}

func oldSecretVerdict(ctx context.Context, cfg *config.Config, store *storage.Store, id []byte) (string, error) {
	values, lastNoted, err := store.SecretUse(ctx, id)
	// An instance notes its use once a minute, and may have sealed a token since.
	free := lastNoted.Add(2*maintainEvery + cfg.Lifetimes.AccessToken)
	switch {
	case values > 0:
		return fmt.Sprintf("still needed for %d stored value(s); they are re-encrypted once every instance has restarted with another secret first", values), err
	case !free.Passed():
		return "still needed for access tokens; it can be removed after " + free.UTC().Format(time.RFC3339), err
	}
	return "no longer needed, and can be removed", err
}
