// Package address gives email addresses their one normal form.
package address

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"
)

// RFC 5321 §4.5.3.1, in bytes.
const (
	maxLocalPart = 64
	maxAddress   = 254
)

// errMalformed means that mail could not be sent to the text.
var errMalformed = errors.New("not an email address like name@example.com")

var domains = idna.New(idna.MapForLookup(), idna.BidiRule(), idna.VerifyDNSLength(true))

// Normalize returns the form in which an address is stored, compared and
// mailed: trimmed, NFKC, in lower case, and with its domain in ASCII. Quoted
// local parts and IP literals are refused.
func Normalize(typed string) (string, error) {
	typed = strings.TrimFunc(typed, invisible)
	if len(typed) > 4*maxAddress || !utf8.ValidString(typed) {
		return "", errMalformed
	}
	local, domain, _ := strings.Cut(norm.NFKC.String(typed), "@")
	// Lowering can make a pair composable, hence the second pass.
	local = norm.NFKC.String(strings.ToLower(local))
	domain, err := NormalizeDomain(domain)
	if err != nil || !isDotAtom(local) || len(local) > maxLocalPart || len(local)+1+len(domain) > maxAddress {
		return "", errMalformed
	}
	return local + "@" + domain, nil
}

// NormalizeDomain returns a domain as Normalize would leave it.
func NormalizeDomain(typed string) (string, error) {
	domain, err := domains.ToASCII(typed)
	if err != nil || !strings.Contains(domain, ".") || strings.HasSuffix(domain, ".") {
		return "", errors.New("not a domain like example.com")
	}
	return domain, nil
}

// Domain returns what follows the @ of a normal address.
func Domain(normal string) string {
	_, domain, _ := strings.Cut(normal, "@")
	return domain
}

// invisible matches what copying an address from a document drags along.
func invisible(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

// isDotAtom follows RFC 5322 §3.2.3, with the letters that RFC 6532 adds.
func isDotAtom(local string) bool {
	foreign := func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("!#$%&'*+-/=?^_`{|}~", r)
	}
	for atom := range strings.SplitSeq(local, ".") {
		if atom == "" || strings.ContainsFunc(atom, foreign) {
			return false
		}
	}
	return true
}
