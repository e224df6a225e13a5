package password

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"
	"golang.org/x/crypto/scrypt"
)

// Our own hashes: argon2id at 19 MiB, t=2, p=1.
const (
	ownMemoryKiB = 19 * 1024
	ownPasses    = 2
	ownLanes     = 1
)

// Limits on imported hashes, whose cost every failed sign-in has to wait out.
const (
	maxBcryptCost       = 14
	maxArgon2MemoryKiB  = 128 * 1024
	maxArgon2Work       = 4 * maxArgon2MemoryKiB // memory times passes
	maxArgon2Lanes      = 16
	maxPBKDF2Iterations = 2_000_000
)

var (
	argon2Format     = regexp.MustCompile(`^\$argon2id\$v=19\$m=(\d{1,9}),t=(\d{1,9}),p=(\d{1,9})\$([A-Za-z0-9+/]{11,88})\$([A-Za-z0-9+/]{22,88})$`)
	bcryptFormat     = regexp.MustCompile(`^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$`)
	djangoFormat     = regexp.MustCompile(`^pbkdf2_sha256\$(\d{1,9})\$([!-#%-~]{1,128})\$([A-Za-z0-9+/]{43}=)$`)
	betterAuthFormat = regexp.MustCompile(`^([0-9a-f]{32}):([0-9a-f]{128})$`)

	ownKind = argon2Kind(ownMemoryKiB, ownPasses, ownLanes)
)

// A hash is a stored password hash, parsed.
type hash struct {
	// kind names the algorithm and its costs. Hashes of a kind take equally long.
	kind    string
	matches func(password string) (bool, error)
}

// Kind names the algorithm and costs of an encoded hash, or says why Lintel
// will not check passwords against it.
func Kind(encoded string) (string, error) {
	h, err := parse(encoded)
	return h.kind, err
}

// IsOwn reports whether a Kind is the one that Lintel makes.
func IsOwn(kind string) bool { return kind == ownKind }

func parse(encoded string) (hash, error) {
	for _, scheme := range []struct {
		format *regexp.Regexp
		parse  func(parts []string) (hash, error)
	}{
		{argon2Format, parseArgon2},
		{bcryptFormat, parseBcrypt},
		{djangoFormat, parseDjango},
		{betterAuthFormat, parseBetterAuth},
	} {
		if parts := scheme.format.FindStringSubmatch(encoded); parts != nil {
			return scheme.parse(parts)
		}
	}
	return hash{}, errors.New("not a whole bcrypt, argon2id, Django pbkdf2_sha256 or Better Auth scrypt hash")
}

func newHash(password string) string {
	salt := make([]byte, 16)
	rand.Read(salt)
	key := argon2.IDKey([]byte(normalize(password)), salt, ownPasses, ownMemoryKiB, ownLanes, 32)
	return fmt.Sprintf("$argon2id$v=19$m=%d,t=%d,p=%d$%s$%s", ownMemoryKiB, ownPasses, ownLanes,
		base64.RawStdEncoding.EncodeToString(salt), base64.RawStdEncoding.EncodeToString(key))
}

func argon2Kind(memory, passes, lanes uint32) string {
	return fmt.Sprintf("argon2id m=%d,t=%d,p=%d", memory, passes, lanes)
}

func parseArgon2(parts []string) (hash, error) {
	memory, passes, lanes := number(parts[1]), number(parts[2]), number(parts[3])
	if passes < 1 || lanes < 1 || lanes > maxArgon2Lanes || memory < 8*lanes ||
		memory > maxArgon2MemoryKiB || uint64(memory)*uint64(passes) > maxArgon2Work {
		return hash{}, fmt.Errorf("argon2id costs are outside the limits of m=%d, m×t=%d and p=%d", maxArgon2MemoryKiB, maxArgon2Work, maxArgon2Lanes)
	}
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[4])
	key, keyErr := base64.RawStdEncoding.DecodeString(parts[5])
	if saltErr != nil || keyErr != nil {
		return hash{}, errors.New("argon2id hash is cut short")
	}
	return hash{argon2Kind(memory, passes, lanes), func(password string) (bool, error) {
		//nolint:gosec // The format and the check above bound both conversions.
		return equal(key, argon2.IDKey([]byte(password), salt, passes, memory, uint8(lanes), uint32(len(key)))), nil
	}}, nil
}

func parseBcrypt(parts []string) (hash, error) {
	if cost := number(parts[1]); cost < 4 || cost > maxBcryptCost {
		return hash{}, fmt.Errorf("bcrypt cost %d is outside the limits of 4 to %d", cost, maxBcryptCost)
	}
	return hash{"bcrypt " + parts[1], func(password string) (bool, error) {
		err := bcrypt.CompareHashAndPassword([]byte(parts[0]), []byte(password))
		if errors.Is(err, bcrypt.ErrMismatchedHashAndPassword) {
			return false, nil
		}
		return err == nil, err
	}}, nil
}

func parseDjango(parts []string) (hash, error) {
	iterations := int(number(parts[1]))
	if iterations < 1 || iterations > maxPBKDF2Iterations {
		return hash{}, fmt.Errorf("%d PBKDF2 iterations are outside the limits of 1 to %d", iterations, maxPBKDF2Iterations)
	}
	key, err := base64.StdEncoding.DecodeString(parts[3])
	return hash{"pbkdf2 " + parts[1], func(password string) (bool, error) {
		derived, err := pbkdf2.Key(sha256.New, password, []byte(parts[2]), iterations, len(key))
		return equal(key, derived), err
	}}, err
}

// Better Auth hashes the NFKC form, and salts with the hex text itself.
func parseBetterAuth(parts []string) (hash, error) {
	key, err := hex.DecodeString(parts[2])
	return hash{"scrypt", func(password string) (bool, error) {
		derived, err := scrypt.Key([]byte(normalize(password)), []byte(parts[1]), 16384, 16, 1, len(key))
		return equal(key, derived), err
	}}, err
}

// decoy returns a hash of the given kind that no known password matches.
func decoy(kind string) string {
	switch algorithm, costs, _ := strings.Cut(kind, " "); algorithm {
	case "bcrypt":
		return "$2a$" + costs + "$" + strings.Repeat(".", 53)
	case "pbkdf2":
		return "pbkdf2_sha256$" + costs + "$salt$" + strings.Repeat("A", 43) + "="
	case "scrypt":
		return strings.Repeat("0", 32) + ":" + strings.Repeat("0", 128)
	default:
		return "$argon2id$v=19$" + costs + "$" + strings.Repeat("A", 22) + "$" + strings.Repeat("A", 43)
	}
}

// number reads at most nine digits, which the formats guarantee.
func number(digits string) uint32 {
	n, _ := strconv.ParseUint(digits, 10, 32)
	return uint32(n)
}

func equal(a, b []byte) bool { return subtle.ConstantTimeCompare(a, b) == 1 }
