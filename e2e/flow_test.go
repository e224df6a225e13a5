package e2e

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"lintel/internal/testenv"
)

// startDemo runs the site with --demo, and returns where it says to go.
func (s *site) startDemo() (demoURL string) {
	s.Helper()
	s.flags = []string{"--demo"}
	s.start()
	testenv.Eventually(s, "the greeting", func() bool {
		_, greeting, _ := strings.Cut(s.terminal.String(), "Open the demo app:")
		demoURL = linkInMail.FindString(greeting)
		return demoURL != ""
	})
	return demoURL
}

func TestChromiumGoesFromTheDemoThroughSignInToVerifiedClaims(t *testing.T) {
	eachDatabase(t, func(s *site) {
		b := newTab(s.T, true)
		demo := s.startDemo()
		s.addUser(ann, "--name", "Ann Lee", "--group", "ops")
		b.open(demo).click("Sign in").sees("Sign in to continue to Demo app").signIn(ann, goodPassword).sees("Verified claims")
		for claim, want := range map[string]string{"email": `"` + ann + `"`, "name": `"Ann Lee"`, "groups": `["ops"]`, "iss": `"` + s.issuer + `"`} {
			equal(s, claim, b.eval("document.getElementById('claim-"+claim+"').innerText"), want)
		}
		b.click("Sign out").sees("Try Lintel").click("Sign in").sees("Forgot your password?")
	}, settings{"issuer": "http://localhost:PORT"})
}

func TestTheCheckedInConfigRunsAsItIsWithNoAccount(t *testing.T) {
	t.Parallel()
	config, err := os.ReadFile("../config.yaml")
	must(t, err)
	s := newSite(t, settings{"issuer": "http://localhost:PORT", "database": "data/lintel.db"})
	s.writeFile("config.yaml", s.expand(strings.ReplaceAll(string(config), "9000", "PORT")))
	s.startDemo()
	s.visitor().get("/").says("Sign in", "Create an account")
	equal(t, "accounts", s.count("users"), 0)
}

func TestGoOIDCSignsInRefreshesAndSignsOut(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		s.addUser(ann)
		provider, ctx := s.discover(), s.context()
		client := oauth2.Config{
			ClientID: "app", ClientSecret: appSecret, Endpoint: provider.Endpoint(), RedirectURL: callback,
			Scopes: []string{oidc.ScopeOpenID, "email", oidc.ScopeOfflineAccess},
		}
		v := s.visitor()
		code := v.get(client.AuthCodeURL("state", oidc.Nonce("nonce"), oauth2.S256ChallengeOption(verifier))).
			says("Sign in to continue to Grafana").submit("email", ann, "password", goodPassword).code()
		tokens, err := client.Exchange(ctx, code, oauth2.VerifierOption(verifier))
		must(s, err)
		hint := tokens.Extra("id_token").(string)
		id, err := provider.Verifier(&oidc.Config{ClientID: "app", SupportedSigningAlgs: []string{oidc.RS256}}).Verify(ctx, hint)
		must(s, err)
		equal(s, "nonce", id.Nonce, "nonce")

		info, err := provider.UserInfo(ctx, client.TokenSource(ctx, &oauth2.Token{RefreshToken: tokens.RefreshToken}))
		must(s, err)
		equal(s, "sub", info.Subject, id.Subject)
		equal(s, "email", info.Email, ann)

		v.get("/oauth2/logout?id_token_hint=" + hint).says("You are signed out")
		equal(s, "signed in", v.isSignedIn(), false)
	})
}

func TestKeysSessionsAndOpenLoginPagesSurviveARestart(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		v, a := s.newUser(ann), s.app("app")
		tokens := a.loginOffline(v)
		leftOpen := s.visitor().get(a.authorizeURL("prompt", "login"))
		s.restart()

		equal(s, "email", a.claims(tokens)["email"], any(ann))
		equal(s, "signed in", v.isSignedIn(), true)
		equal(s, "the access token works", s.works(tokens), true)
		a.refresh(tokens).ok()
		a.redeem(leftOpen.submit("email", ann, "password", goodPassword).code()).ok()
	})
}

func TestABadClientOrRedirectURIGetsAPageAndNeverARedirect(t *testing.T) {
	s := start(t)
	s.addUser(ann)
	a := s.app("app")
	for request, words := range map[string]string{
		a.authorizeURL("client_id", "<b>nobody"):                                                       "<b>nobody",
		a.authorizeURL("client_id", ""):                                                                "not registered",
		a.authorizeURL() + "&client_id=other":                                                          "not registered",
		a.authorizeURL("redirect_uri", ""):                                                             "no redirect_uri",
		a.authorizeURL("redirect_uri", callback+"/"):                                                   callback + "/",
		a.authorizeURL("redirect_uri", "http://app.example/cb"):                                        "http://app.example/cb",
		a.authorizeURL("redirect_uri", callback+"?x=1"):                                                callback + "?x=1",
		a.authorizeURL("redirect_uri", "https://evil.example", "prompt", "none", "response_type", "x"): "https://evil.example",
		a.authorizeURL() + "&redirect_uri=https%3A%2F%2Fevil.example":                                  "https://evil.example",
	} {
		s.visitor().get(request).has(http.StatusBadRequest).says(words, "administrator", "Request ID").lacks(`href="https://evil`)
		s.visitor().get("/sign-in?next="+url.QueryEscape(request)).submit("email", ann, "password", goodPassword).
			isAt("/oauth2/authorize").has(http.StatusBadRequest).says(words)
	}
	s.logs(`has [\"` + callback + `\"] registered`)
	equal(t, "grants", s.count("grants"), 0)
}

func TestTwoLoginTabsFinishInEitherOrderAndAnonymousTrafficWritesNothing(t *testing.T) {
	s := start(t)
	s.addUser(ann)
	v, a := s.visitor(), s.app("app")
	tables := []string{"grants", "sessions", "events", "throttles", "marks", "spent_values"}
	before := s.dump(tables...)
	first, second := v.get(a.authorizeURL("state", "first")), v.get(a.authorizeURL("state", "second", "max_age", "0"))
	equal(t, "the database is unchanged", s.dump(tables...) == before, true)

	for _, tab := range []struct {
		state string
		form  *page
	}{{"second", second}, {"first", first}} {
		answer := tab.form.submit("email", ann, "password", goodPassword).answer()
		equal(t, "state", answer.Get("state"), tab.state)
		defer func() { a.redeem(answer.Get("code")).ok() }()
	}
}

func TestEverythingWorksBelowTheIssuerAsItIsSpelled(t *testing.T) {
	t.Parallel()
	for issuer, metadata := range map[string]string{"http://ADDRESS/": "", "http://ADDRESS/auth/id": "/auth/id", "http://ADDRESS/oauth2/": "/oauth2"} {
		s := newSite(t, settings{"issuer": issuer}).start()
		v, a := s.visitor(), s.app("app")
		form := v.get(a.authorizeURL())
		for _, asset := range regexp.MustCompile(`"(/[^"]*assets/[^"]+)"`).FindAllStringSubmatch(form.body, -1) {
			v.get(form.resolve(asset[1])).has(http.StatusOK)
		}
		form.follow("Create an account").submit("name", "Ann", "email", ann, "password", goodPassword)
		tokens := a.redeem(v.get(s.mail(ann, "Verify").link).submit().code())
		equal(t, "iss", a.claims(tokens)["iss"], any(s.issuer))
		equal(t, "RFC 8414", v.get("http://"+s.address+"/.well-known/oauth-authorization-server"+metadata).reply().text("issuer"), s.issuer)
		v.get(s.url("")).isAt("/dashboard").press("Sign out").isAt("/sign-in")
		v.get("/dashboard/name").submit("email", ann, "password", goodPassword).isAt("/dashboard/name")
	}
}

func TestACopyOfTheDatabaseGrantsNothing(t *testing.T) {
	s := start(t)
	v, a := s.newUser(ann), s.app("app")
	code := v.get(a.authorizeURL("scope", "openid offline_access")).code()
	tokens := a.redeem(code)
	v.post("/forgot-password", "email", ann)
	link := s.mail(ann, "Reset").link
	s.stop()
	s.run("user", "add", bob) // Its invitation stays in the outbox.
	equal(t, "queued mails", s.count("outbox"), 1)

	dump := s.dump("users", "sessions", "grants", "links", "marks", "outbox", "signing_keys", "events")
	refresh := strings.Split(tokens.text("refresh_token"), ".")
	rsaKeyPrefix := "\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01"
	for _, secret := range []string{
		goodPassword, v.cookie("lintel_session").Value, v.cookie("lintel_browser").Value, code[len(code)-40:],
		refresh[1], refresh[2], link[len(link)-40:], "token=", rsaKeyPrefix,
	} {
		if strings.Contains(dump, secret) {
			t.Errorf("the database holds %q", secret)
		}
	}
	equal(t, "argon2id costs", strings.Contains(dump, "$argon2id$v=19$m=19456,t=2,p=1$"), true)
}

func TestAWrongOrMissingSecretStopsTheStart(t *testing.T) {
	s := start(t)
	s.stop()
	secretFile := filepath.Join(s.dir, "lintel.db.secret")
	must(t, os.Rename(secretFile, secretFile+".away"))
	s.fails("there is no secret", "serve")
	s.configure(settings{"secret": serverSecret})
	s.fails("another secret", "serve")
	s.fails("another secret", "user", "add", ann)
	s.restart(settings{"secret": `[` + serverSecret + `, "${file:lintel.db.secret.away}"]`})
	equal(t, "keys", s.count("signing_keys"), 2)
}

func TestTheDemoIsForLoopbackOnly(t *testing.T) {
	t.Parallel()
	newSite(t, settings{"issuer": "https://id.example"}).fails("needs an issuer on loopback", "serve", "--demo")
}
