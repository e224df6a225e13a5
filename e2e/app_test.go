package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

const verifier = "a-verifier-of-forty-three-characters-or-more"

// An app is a client's back end. It speaks the protocol by hand, so that tests
// can get each detail wrong.
type app struct {
	*site
	id, secret string
}

func (s *site) app(id string) *app {
	if strings.HasPrefix(id, "spa") {
		return &app{s, id, ""}
	}
	return &app{s, id, appSecret}
}

// changed returns defaults with the changes made. An empty value removes a parameter.
func changed(defaults url.Values, changes ...string) url.Values {
	for name, values := range pairs(changes...) {
		if defaults[name] = values; values[0] == "" {
			delete(defaults, name)
		}
	}
	return defaults
}

func (a *app) request(changes ...string) url.Values {
	return changed(pairs(
		"client_id", a.id, "redirect_uri", callback, "response_type", "code", "scope", "openid email", "state", "the-state", "nonce", "the-nonce",
		"code_challenge", oauth2.S256ChallengeFromVerifier(verifier), "code_challenge_method", "S256",
	), changes...)
}

func (a *app) authorizeURL(changes ...string) string {
	return "/oauth2/authorize?" + a.request(changes...).Encode()
}

// answer returns what a redirect tells the app.
func (p *page) answer() url.Values {
	p.by.Helper()
	target, err := url.Parse(p.header.Get("Location"))
	if err != nil || p.status != http.StatusSeeOther || p.by.owns(p.url.ResolveReference(target)) {
		p.fail("want a redirect to the app")
	}
	equal(p.by, "iss", target.Query().Get("iss"), p.by.issuer)
	return target.Query()
}

func (p *page) code() string {
	p.by.Helper()
	if p.answer().Get("code") == "" {
		p.fail("want a code")
	}
	return p.answer().Get("code")
}

func (p *page) isError(code string) {
	p.by.Helper()
	if answer := p.answer(); answer.Get("error") != code || answer.Has("code") || answer.Get("error_description") == "" {
		p.fail("want the error " + code)
	}
}

// A reply is a JSON answer.
type reply struct {
	*page
	json map[string]any
}

func (p *page) reply() reply {
	p.by.Helper()
	r := reply{page: p}
	if err := json.Unmarshal([]byte(p.body), &r.json); err != nil {
		p.fail("want JSON")
	}
	return r
}

func (r reply) text(name string) string {
	if value, ok := r.json[name]; ok {
		return fmt.Sprint(value)
	}
	return ""
}

func (r reply) ok() reply {
	r.by.Helper()
	r.has(http.StatusOK)
	return r
}

func (r reply) refuses(status int, code string) {
	r.by.Helper()
	if r.status != status || r.text("error") != code || r.text("error_description") == "" {
		r.fail(fmt.Sprintf("want %d %s", status, code))
	}
}

func (r reply) isInvalidGrant() {
	r.by.Helper()
	r.refuses(http.StatusBadRequest, "invalid_grant")
}

func basic(id, secret string) string {
	request := http.Request{Header: http.Header{}}
	request.SetBasicAuth(id, secret)
	return request.Header.Get("Authorization")
}

func (a *app) call(route string, params url.Values) reply {
	a.Helper()
	v := a.visitor()
	if a.secret == "" {
		params.Set("client_id", a.id)
	} else {
		v.with("Authorization", basic(url.QueryEscape(a.id), url.QueryEscape(a.secret)))
	}
	return v.send(http.MethodPost, route, params.Encode()).reply()
}

func (a *app) token(params ...string) reply {
	a.Helper()
	return a.call("/oauth2/token", pairs(params...))
}

func (a *app) redeem(code string, changes ...string) reply {
	a.Helper()
	return a.call("/oauth2/token", changed(pairs("grant_type", "authorization_code", "code", code, "redirect_uri", callback, "code_verifier", verifier), changes...))
}

// login takes a signed-in browser through the code flow.
func (a *app) login(v *visitor, changes ...string) reply {
	a.Helper()
	return a.redeem(v.get(a.authorizeURL(changes...)).code()).ok()
}

func (a *app) loginOffline(v *visitor) reply {
	a.Helper()
	return a.login(v, "scope", "openid email profile groups offline_access")
}

func (a *app) refresh(tokens reply, params ...string) reply {
	a.Helper()
	return a.token(append([]string{"grant_type", "refresh_token", "refresh_token", tokens.text("refresh_token")}, params...)...)
}

func (a *app) introspect(token string) reply {
	a.Helper()
	return a.call("/oauth2/introspect", pairs("token", token))
}

func (a *app) revoke(token string) reply {
	a.Helper()
	return a.call("/oauth2/revoke", pairs("token", token))
}

func (s *site) userinfo(token string) reply {
	s.Helper()
	return s.visitor().with("Authorization", "Bearer "+token).get("/oauth2/userinfo").reply()
}

func (s *site) works(tokens reply) bool {
	return s.userinfo(tokens.text("access_token")).status == http.StatusOK
}

// context makes go-oidc and x/oauth2 go through the site's load balancer.
func (s *site) context() context.Context {
	return oidc.ClientContext(s.Context(), &http.Client{Transport: s})
}

func (s *site) discover() *oidc.Provider {
	s.Helper()
	provider, err := oidc.NewProvider(s.context(), s.issuer)
	must(s, err)
	return provider
}

// claims returns an ID token's claims, once go-oidc has verified it.
func (a *app) claims(tokens reply) (claims map[string]any) {
	a.Helper()
	token, err := a.discover().Verifier(&oidc.Config{ClientID: a.id}).Verify(a.context(), tokens.text("id_token"))
	must(a, err)
	must(a, token.VerifyAccessToken(tokens.text("access_token")))
	must(a, token.Claims(&claims))
	return claims
}
