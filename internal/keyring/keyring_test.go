package keyring

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

func ring(t *testing.T, secrets ...string) *Keyring {
	t.Helper()
	r, err := New(secrets...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAValueOpensOnlyForItsPurposeAndSecret(t *testing.T) {
	sealed := ring(t, "old").Seal("mail", []byte("hello"))
	if got, err := ring(t, "new", "old").Open("mail", sealed); err != nil || string(got) != "hello" {
		t.Errorf("after rotation: %q, %v", got, err)
	}
	if _, err := ring(t, "new").Open("mail", sealed); !errors.Is(err, ErrUnreadable) {
		t.Errorf("another secret: %v", err)
	}
	if _, err := ring(t, "old").Open("token", sealed); !errors.Is(err, ErrUnreadable) {
		t.Errorf("another purpose: %v", err)
	}
}

func TestEveryAlterationIsRefused(t *testing.T) {
	r := ring(t, "secret")
	text, _ := r.Encode("p", "value")
	altered := []string{text + "\n", text + "A"}
	for i := range text {
		altered = append(altered, text[:i], text[:i]+string(text[i]^1)+text[i+1:])
	}
	for _, text := range altered {
		if err := r.Decode("p", text, new(string)); !errors.Is(err, ErrUnreadable) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestRacingProcessesAgreeOnOneSecret(t *testing.T) {
	path := filepath.Join(t.TempDir(), "secret")
	secrets := make([]string, 8)
	var wg sync.WaitGroup
	for i := range secrets {
		wg.Go(func() {
			if err := CreateSecret(path); err != nil {
				t.Error(err)
			}
			secrets[i], _ = ReadSecret(path)
		})
	}
	wg.Wait()
	for _, secret := range secrets {
		if secret == "" || secret != secrets[0] {
			t.Fatalf("secrets differ: %q", secrets)
		}
	}
	if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v", info.Mode())
	}
}
