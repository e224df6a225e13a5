package password

import (
	"context"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trustelem/zxcvbn"
	"github.com/trustelem/zxcvbn/frequency"
	"github.com/trustelem/zxcvbn/match"
)

const (
	// MaxLength is the most characters that a password may have, on every path.
	MaxLength = 256
	// minScore is zxcvbn's grade for 10^8 guesses or more.
	minScore = 3
	// judgedBytes bounds zxcvbn's work, which grows much faster than its input.
	judgedBytes = 72
)

// zxcvbn has built its own tables from these lists, which every collection would
// otherwise go through as well.
func init() { clear(frequency.FrequencyLists) }

var separators = strings.NewReplacer(" ", "", ".", "", "-", "", "_", "")

// A WeakError tells the person who chose a password why it was refused.
type WeakError string

func (e WeakError) Error() string { return string(e) }

// Length counts the characters of a password's normal form.
func Length(password string) int { return utf8.RuneCountInString(normalize(password)) }

// Judge returns a WeakError if a new password is too short, too long or easy to
// guess. Personal holds what a guesser would try first: a name, an address.
func (h *Hasher) Judge(ctx context.Context, password string, minLength int, personal ...string) error {
	switch length := Length(password); {
	case !utf8.ValidString(password):
		return WeakError("This password has characters that cannot be read. Type it again.")
	case length < minLength:
		return WeakError(fmt.Sprintf("Use at least %d characters.", minLength))
	case length > MaxLength:
		return WeakError(fmt.Sprintf("Use at most %d characters.", MaxLength))
	}
	judged := normalize(password)
	judged = strings.ToValidUTF8(judged[:min(len(judged), judgedBytes)], "")
	hints := personalWords(personal)
	return h.inSlot(ctx, func() error {
		// zxcvbn counts a separator as a guess of its own, which flatters "first.last".
		for _, form := range []string{judged, separators.Replace(judged)} {
			if result := zxcvbn.PasswordStrength(form, hints); result.Score < minScore {
				return WeakError(weakness(result.Sequence) + " Try a few unrelated words.")
			}
		}
		return nil
	})
}

func personalWords(personal []string) (words []string) {
	for _, text := range personal {
		text = strings.ToLower(text)
		words = append(words, text)
		words = append(words, strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) })...)
	}
	return words
}

// weakness names the pattern that covers most of a password.
func weakness(patterns []*match.Match) string {
	var longest match.Match
	for _, pattern := range patterns {
		if len(pattern.Token) > len(longest.Token) {
			longest = *pattern
		}
	}
	switch {
	case longest.DictionaryName == "user_inputs":
		return "This password is too close to your name, your address or this site's name."
	case longest.DictionaryName == "passwords":
		return "This password is too close to a commonly used one."
	case longest.Pattern == "repeat":
		return "This password repeats itself, which makes it easy to guess."
	case longest.Pattern == "spatial", longest.Pattern == "sequence":
		return "This password follows a keyboard row or a sequence, which makes it easy to guess."
	default:
		return "This password is built on a common word, name or date, which makes it easy to guess."
	}
}
