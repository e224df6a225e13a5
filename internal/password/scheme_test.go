package password

import (
	"strings"
	"testing"
	"time"
)

func TestEachKindHasADecoyOfTheSameKind(t *testing.T) {
	for _, kind := range []string{ownKind, "argon2id m=65536,t=3,p=4", "bcrypt 04", "bcrypt 14", "pbkdf2 600000", "scrypt"} {
		if got, err := Kind(decoy(kind)); got != kind {
			t.Errorf("%s: got %q, %v", kind, got, err)
		}
	}
}

func TestCostsPastTheLimitsAreRefused(t *testing.T) {
	for _, kind := range []string{
		"bcrypt 15", "bcrypt 03", "pbkdf2 2000001", "pbkdf2 0", "argon2id m=262144,t=1,p=1", "argon2id m=65536,t=9,p=1",
		"argon2id m=65536,t=0,p=1", "argon2id m=65536,t=1,p=0", "argon2id m=65536,t=1,p=257", "argon2id m=65536,t=65536,p=1",
	} {
		if _, err := Kind(decoy(kind)); err == nil || !strings.Contains(err.Error(), "limits") {
			t.Errorf("%s: %v", kind, err)
		}
	}
}

func TestTheCoverGrowsWithTheSlowestKindInUse(t *testing.T) {
	h := NewHasher()
	h.timings = map[string]time.Duration{ownKind: 30, "bcrypt 04": 1, "bcrypt 12": 200}
	for want, kinds := range map[time.Duration][]string{120: {"bcrypt 04"}, 460: {"bcrypt 04", "bcrypt 12"}} {
		if got, err := h.Cover(t.Context(), kinds); got != want {
			t.Errorf("%q: got %d, %v; want %d", kinds, got, err, want)
		}
	}
}

// A published test vector. Sources cut a password at 72 bytes.
func TestBcryptIsCheckedAsItsSourcesDo(t *testing.T) {
	const first72 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	stored := Stored{Encoded: "$2a$05$abcdefghijklmnopqrstuu5s2v8.iXieOjg/.AySBTTZIIVFJeBui", Imported: true}
	if check(t, first72+"chars after 72 are ignored", stored) != 0 || check(t, first72[:71], stored) != -1 {
		t.Error("the vector does not hold")
	}
}

func FuzzAnAcceptedHashHasADecoy(f *testing.F) {
	for _, kind := range []string{ownKind, "bcrypt 10", "pbkdf2 1", "scrypt"} {
		f.Add(decoy(kind))
	}
	f.Fuzz(func(t *testing.T, encoded string) {
		if kind, err := Kind(encoded); err == nil {
			if again, err := Kind(decoy(kind)); again != kind {
				t.Errorf("%q, then %q, %v", kind, again, err)
			}
		}
	})
}
