package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"
)

func TestARefreshRotatesAndGivesFreshClaimsForTheSameSignIn(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		v, a := s.newUser(ann), s.app("app")
		first, otherDevice := a.loginOffline(v), a.loginOffline(s.signedIn(ann))
		v.post("/dashboard/name", "name", "New Name")
		v.post("/sign-out")

		s.app("other").refresh(first).isInvalidGrant()
		second := a.refresh(first, "nonce", "injected").ok()
		before, after := a.claims(first), a.claims(second)
		for _, claim := range []string{"iss", "sub", "aud", "auth_time", "sid"} {
			equal(s, claim, after[claim], before[claim])
		}
		equal(s, "name", after["name"], "New Name")
		equal(s, "nonce", after["nonce"], nil)
		equal(s, "rotated", second.text("refresh_token") != first.text("refresh_token"), true)
		a.refresh(otherDevice).ok()
	})
}

func TestTwoTabsThatRacedCanBothGoOn(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		a := s.app("spa")
		tokens := a.loginOffline(s.newUser(ann))
		for range 5 {
			replies := make([]reply, 10)
			successors := atOnce(len(replies), func(i int) string {
				replies[i] = a.refresh(tokens)
				return replies[i].text("refresh_token")
			})
			equal(s, "different successors", len(successors), 1)
			for _, tokens = range replies {
				equal(s, "works", s.works(tokens.ok()), true)
			}
		}
	})
}

func TestAnyOtherReuseEndsTheGrant(t *testing.T) {
	s := start(t)
	v, a := s.newUser(ann), s.app("app")

	t.Log("the grace covers only the token just replaced")
	first := a.loginOffline(v)
	third := a.refresh(a.refresh(first).ok()).ok()
	a.refresh(first).isInvalidGrant()
	a.refresh(third).isInvalidGrant()
	equal(t, "works", s.works(third), false)

	t.Log("a retry does not extend it")
	first = a.loginOffline(v)
	second := a.refresh(first).ok()
	s.age(15*time.Second, "grants", "refreshed_at")
	a.refresh(first).ok()
	s.age(15*time.Second, "grants", "refreshed_at")
	s.app("spa").refresh(first).isInvalidGrant()
	grant, _, _ := strings.Cut(first.text("refresh_token"), ".")
	a.token("grant_type", "refresh_token", "refresh_token", grant+".a.b").isInvalidGrant()
	equal(t, "works after others' tries", s.works(second), true)
	a.refresh(first).isInvalidGrant()
	a.refresh(second).isInvalidGrant()
	equal(t, "audited", s.count("events WHERE kind = 'token_reused'"), 2)

	s.restart(settings{"lifetimes": "{refresh_grace: 0}"})
	first = a.loginOffline(v)
	equal(t, "with no grace", fmt.Sprint(atOnce(10, func(int) int { return a.refresh(first).status })), "map[200:1 400:9]")
}

func TestRefreshTokensHaveAnIdleAndAnAbsoluteLifetime(t *testing.T) {
	s := start(t, settings{"lifetimes": "{refresh_token: 10d, refresh_token_max: 25d}"})
	v, a := s.newUser(ann), s.app("app")
	pass := func(days time.Duration) {
		s.age(days*24*time.Hour, "grants", "refreshed_at", "redeemed_at", "expires_at")
	}
	used, idle := a.loginOffline(v), a.loginOffline(v)
	for range 2 {
		pass(9)
		used = a.refresh(used).ok()
	}
	a.refresh(idle).isInvalidGrant()
	pass(7)
	a.refresh(used).isInvalidGrant()
}

func TestARefreshMayNarrowItsScopeButNotWidenIt(t *testing.T) {
	s := start(t, withClient("online", "grant_types: [authorization_code]"))
	v, a := s.newUser(ann), s.app("app")
	tokens := a.login(v, "scope", "openid email reports.read offline_access roles")
	a.refresh(tokens, "scope", "openid groups").refuses(http.StatusBadRequest, "invalid_scope")
	tokens = a.refresh(tokens, "scope", "openid roles").ok()
	equal(t, "scope", tokens.text("scope"), "openid")
	equal(t, "email", fmt.Sprint(a.claims(tokens)["email"], s.userinfo(tokens.text("access_token")).json["email"]), "<nil> <nil>")
	equal(t, "without refresh_token among the grant types", s.app("online").loginOffline(v).text("refresh_token"), "")

	s.restart(settings{"clients": strings.Replace(defaultClients, "reports.read, ", "", 1)})
	equal(t, "the whole grant, less what the client lost", a.refresh(tokens).ok().text("scope"), "openid email offline_access")
}

func TestTokensDieWithTheUsersAccessOrTheirClient(t *testing.T) {
	s := start(t, withClient("ops", "allowed_groups: [ops]"))
	v, a := s.newUser(ann, "--group", "ops"), s.app("ops")
	for _, change := range []string{"disabled = TRUE", "group_names = 'dev'"} {
		tokens, code := a.loginOffline(v), v.get(a.authorizeURL()).code()
		s.sql("UPDATE users SET " + change)
		a.refresh(tokens).isInvalidGrant()
		a.redeem(code).isInvalidGrant()
		equal(t, "works", s.works(tokens), false)
		equal(t, "introspection", a.introspect(tokens.text("access_token")).body, inactive)
		s.sql("UPDATE users SET disabled = FALSE, group_names = 'ops'")
	}
	tokens := a.loginOffline(v)
	s.restart(settings{"clients": defaultClients})
	a.refresh(tokens).refuses(http.StatusUnauthorized, "invalid_client")
	equal(t, "works", s.works(tokens), false)
}
