package config

import (
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"lintel/internal/opaque"
)

const minClientSecretLength = 16

// The values of grant_types.
const (
	GrantCode        = "authorization_code"
	GrantRefresh     = "refresh_token"
	GrantCredentials = "client_credentials"
)

// A Client is an app that the admin has registered.
type Client struct {
	ID, Name, URL          string
	Public                 bool
	GrantTypes             []string
	RedirectURIs           []string
	PostLogoutRedirectURIs []string
	BackchannelLogoutURI   string
	AllowedGroups          []string // empty for every account
	Scopes                 []string // beyond the standard ones
	SigningAlg             string
	Consent, RequireMFA    bool

	secretHashes [][]byte
}

// May reports whether the client may use a grant type.
func (c *Client) May(grantType string) bool { return slices.Contains(c.GrantTypes, grantType) }

// SignsUsersIn reports whether the client is for people, rather than a service.
func (c *Client) SignsUsersIn() bool { return c.May(GrantCode) }

// HasSecret reports whether secret is one of the client's.
func (c *Client) HasSecret(secret string) bool {
	return slices.ContainsFunc(c.secretHashes, func(hash []byte) bool { return opaque.Matches(secret, hash) })
}

// Admits reports whether a member of the given groups may enter the app.
func (c *Client) Admits(groups []string) bool {
	return len(c.AllowedGroups) == 0 ||
		slices.ContainsFunc(groups, func(group string) bool { return slices.Contains(c.AllowedGroups, group) })
}

var (
	clientID   = regexp.MustCompile(`^[!-~]{1,200}$`)
	scopeToken = regexp.MustCompile(`^[!#-\[\]-~]{1,200}$`) // RFC 6749 §3.3
	uriText    = regexp.MustCompile(`^[!-\[\]-~]+$`)
)

func readClients(cfg *Config, v value) {
	lines := map[string]int{}
	for _, item := range v.items() {
		s := item.section()
		client := readClient(s)
		if line, taken := lines[client.ID]; taken {
			s.get("id").fail("is also the ID of the client on line %d; give each client its own", line)
		}
		lines[client.ID] = item.line
		cfg.Clients = append(cfg.Clients, client)
	}
}

func readClient(s *section) *Client {
	id := s.get("id")
	c := &Client{ID: id.text("")}
	if !clientID.MatchString(c.ID) {
		id.fail("must be 1 to 200 ASCII characters with no spaces, such as grafana")
	}
	c.Name = readName(s.get("name"), c.ID)
	c.Public = s.get("public").boolean(false)
	c.Consent = s.get("consent").boolean(false)
	c.RequireMFA = s.get("require_mfa").boolean(false)
	c.SigningAlg = s.get("signing_alg").oneOf("RS256", "RS256", "ES256")
	c.AllowedGroups = readRestriction(s.get("allowed_groups"), nonEmpty)
	c.Scopes = s.get("scopes").texts(checkScope)
	readCredentials(c, s)
	readGrantTypes(c, s.get("grant_types"))
	readClientURIs(c, s)
	return c
}

func readCredentials(c *Client, s *section) {
	secret := s.get("secret")
	for _, item := range secret.items() {
		c.secretHashes = append(c.secretHashes, readSecretHash(item))
	}
	switch hasCredentials := len(c.secretHashes) > 0; {
	case c.Public && hasCredentials:
		secret.fail("cannot be kept by a public client; remove it, or remove `public: true`")
	case !c.Public && !hasCredentials:
		secret.fail("is missing; make one with `lintel client secret`, or set `public: true` for an app that runs on the user's device")
	}
}

func readSecretHash(v value) []byte {
	text := v.text("")
	if digits, hashed := strings.CutPrefix(text, "sha256:"); hashed {
		hash, err := hex.DecodeString(digits)
		if err != nil || len(hash) != 32 || opaque.Matches("", hash) {
			v.fail("must have the 64 hex digits of a secret's hash after sha256:, as `lintel client secret` prints")
		}
		return hash
	}
	if isWeak(text, minClientSecretLength) {
		v.fail("is too weak; use %d or more random characters, such as `lintel client secret` prints", minClientSecretLength)
	}
	return opaque.Hash(text)
}

func readGrantTypes(c *Client, v value) {
	if !v.set() {
		c.GrantTypes = []string{GrantCode, GrantRefresh}
	}
	for _, item := range v.items() {
		c.GrantTypes = append(c.GrantTypes, item.oneOf("", GrantCode, GrantRefresh, GrantCredentials))
	}
	if c.Public && c.May(GrantCredentials) {
		v.fail("has client_credentials, which a public client cannot use; give the client a secret instead")
	}
}

func readClientURIs(c *Client, s *section) {
	allowHTTP := s.get("allow_http").boolean(false)
	redirect := func(text string) (string, error) { return text, checkRedirectURI(text, allowHTTP) }

	uris := s.get("redirect_uris")
	if c.RedirectURIs = uris.texts(redirect); len(c.RedirectURIs) == 0 && c.May(GrantCode) {
		uris.fail("is missing; list the app's callback URL, or set grant_types if it signs no one in")
	}
	c.PostLogoutRedirectURIs = s.get("post_logout_redirect_uris").texts(redirect)
	c.BackchannelLogoutURI = readWebURL(s.get("backchannel_logout_uri"), func(text string) error { return checkRedirectURI(text, allowHTTP) })
	c.URL = readWebURL(s.get("url"), func(string) error { return nil })
}

func readWebURL(v value, check func(string) error) string {
	text := v.text("")
	if !v.set() {
		return ""
	}
	if u, err := url.Parse(text); err != nil || u.Host == "" || u.Scheme != "https" && u.Scheme != "http" {
		v.fail("must be a whole URL that starts with https://")
	} else if err := check(text); err != nil {
		v.fail("%v", err)
	}
	return text
}

// checkRedirectURI applies RFC 6749 §3.1.2 and RFC 9700 §2.1 and §2.6.
func checkRedirectURI(text string, allowHTTP bool) error {
	u, err := url.Parse(text)
	web := err == nil && (u.Scheme == "http" || u.Scheme == "https")
	switch {
	case strings.Contains(text, "*"):
		return errors.New("has a wildcard, which is never expanded; list each URI in full")
	case err != nil, !uriText.MatchString(text), u.Scheme == "", web && u.Hostname() == "", u.Scheme == "localhost":
		return errors.New("must be a whole URI in ASCII with no spaces, such as https://app.example.com/callback")
	case slices.Contains([]string{"javascript", "data", "vbscript", "file", "blob", "about", "urn", "ftp", "ws", "wss"}, u.Scheme):
		return fmt.Errorf("cannot be a %s: URI; use https, or the app's own scheme", u.Scheme)
	case strings.Contains(text, "#"), u.User != nil:
		return errors.New("must have no fragment or user name; remove it")
	case u.Scheme == "http" && !IsLoopback(u.Hostname()) && !allowHTTP:
		return errors.New("is plain http off loopback; use https, or set `allow_http: true` on this client")
	}
	return nil
}

func checkScope(text string) (string, error) {
	if !scopeToken.MatchString(text) {
		return "", errors.New("must be one scope, with no spaces or quotes; list several as [a, b]")
	}
	return text, nil
}
