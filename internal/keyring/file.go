package keyring

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"lintel/internal/opaque"
)

// ReadSecret returns the secret that CreateSecret stored at path.
func ReadSecret(path string) (string, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	secret := strings.TrimSpace(string(content))
	if len(secret) < 32 {
		return "", fmt.Errorf("%s is too short to be a secret: restore it from a backup", path)
	}
	return secret, nil
}

// CreateSecret stores a new secret at path, readable by its owner alone, unless
// one is there. The file appears whole, so racing processes agree on its content.
func CreateSecret(path string) error {
	draft, err := os.CreateTemp(filepath.Dir(path), ".secret-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = fmt.Fprintln(draft, opaque.Token())
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync() // Windows cannot sync a directory, and does not need to.
		return dir.Close()
	}
	return nil
}
