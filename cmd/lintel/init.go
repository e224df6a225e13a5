package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"text/template"

	"github.com/spf13/cobra"

	"lintel/internal/config"
	"lintel/internal/keyring"
)

const initSecretFile = "lintel.secret"

//go:embed init.yaml
var initTemplate string

func initCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "init --issuer URL",
		Short:   "Write a config for production, and a secret; overwrite nothing",
		Example: "  lintel init --issuer https://id.example.com",
		Args:    takes(0),
	}
	issuerURL := cmd.Flags().String("issuer", "", "the `URL` where users will reach Lintel")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		issuer, err := config.ParseIssuer(*issuerURL)
		if err != nil {
			return withUsageHint(cmd, fmt.Errorf("--issuer %w", err))
		}
		path := configPath(cmd)
		secret := filepath.Join(filepath.Dir(path), initSecretFile)
		for _, each := range []string{path, secret} {
			if exists(each) {
				return fmt.Errorf("%s exists, so nothing was written; move it away, or name a file in another folder with --config", each)
			}
		}
		if err := writeConfig(path, issuer); err != nil {
			return err
		}
		if err := keyring.CreateSecret(secret); err != nil {
			return errors.Join(err, os.Remove(path))
		}
		say(cmd, "Wrote %s and %s.\n\nNext: add your mail server and your apps to %[1]s, then run\n\n  lintel check\n  lintel user add you@example.com --password-stdin\n  lintel serve", path, secret)
		return nil
	}
	return cmd
}

func writeConfig(path string, issuer config.Issuer) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return err
	}
	// Secrets tend to be pasted into it.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	values := map[string]any{"Issuer": issuer.ID, "Proxied": issuer.HTTPS, "SecretFile": initSecretFile}
	return errors.Join(template.Must(template.New("").Parse(initTemplate)).Execute(file, values), file.Close())
}
