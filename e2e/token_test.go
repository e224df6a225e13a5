package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"lintel/internal/testenv"
)

func TestFiftyParallelRedemptionsGiveOneSuccess(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		v, a := s.newUser(ann), s.app("app")
		for _, scope := range []string{"openid", "openid offline_access"} {
			code := v.get(a.authorizeURL("scope", scope)).code()
			results := atOnce(50, func(int) string {
				r := a.redeem(code)
				return fmt.Sprint(r.status, r.text("error"))
			})
			equal(s, "results", fmt.Sprint(results), "map[200:1 400invalid_grant:49]")
			equal(s, "grants left after the replays", s.count("grants"), 0)
		}
	})
}

func TestACodeUsedTwiceEndsItsTokens(t *testing.T) {
	s := start(t)
	v, a := s.newUser(ann), s.app("app")
	code := v.get(a.authorizeURL("scope", "openid offline_access")).code()
	tokens := a.redeem(code).ok()

	grant, _, _ := strings.Cut(code, ".")
	a.redeem(grant + ".guess").isInvalidGrant()
	s.app("other").redeem(code).isInvalidGrant()
	equal(t, "the tokens work after others' tries", s.works(tokens), true)

	a.redeem(code).isInvalidGrant()
	equal(t, "the tokens work after a replay", s.works(tokens), false)
	a.refresh(tokens).isInvalidGrant()
}

func TestAFailedRedemptionNeitherSpendsTheCodeNorRemovesPKCE(t *testing.T) {
	s := start(t)
	v := s.newUser(ann)
	for _, a := range []*app{s.app("app"), s.app("spa")} {
		code := v.get(a.authorizeURL()).code()
		(&app{s, a.id, "a-wrong-secret"}).redeem(code).refuses(http.StatusUnauthorized, "invalid_client")
		a.redeem(code, "code_verifier", strings.Repeat("x", 43)).isInvalidGrant()
		a.redeem(code, "code_verifier", "").isInvalidGrant()
		a.redeem(code, "redirect_uri", "").isInvalidGrant()
		s.app("other").redeem(code).isInvalidGrant()
		a.redeem(code).ok()
	}
	a := s.app("app")
	// A verifier for a code with no challenge is a downgrade (RFC 9700 §4.8).
	a.redeem(v.get(a.authorizeURL("code_challenge", "", "code_challenge_method", "")).code()).isInvalidGrant()

	code := v.get(a.authorizeURL()).code()
	s.age(5*time.Minute, "grants", "expires_at")
	a.redeem(code).isInvalidGrant()
	code = v.get(a.authorizeURL("scope", "openid offline_access")).code()
	v.post("/sign-out")
	a.redeem(code).isInvalidGrant()
}

func TestClientsAuthenticateEveryWayAtEveryEndpoint(t *testing.T) {
	s := start(t)
	for route, body := range map[string]string{"/oauth2/token": "grant_type=client_credentials", "/oauth2/introspect": "token=x", "/oauth2/revoke": "token=x"} {
		send := func(authorization, more string) reply {
			return s.visitor().with("Authorization", authorization).send(http.MethodPost, route, body+"&"+more).reply()
		}
		inBody := pairs("client_id", "app", "client_secret", appSecret).Encode()
		send(basic("app", appSecret), "").ok()
		send(basic("app", url.QueryEscape(appSecret)), "client_id=app").ok()
		send("", inBody).ok()
		send(basic("app", appSecret), inBody).ok()

		for _, refused := range []reply{
			send("", ""), send("", "client_id=app"), send(basic("app", ""), ""), send(basic("app", "wrong"), ""), send(basic("nobody", appSecret), ""),
			send(basic(appSecret, "app"), ""), send(basic("other", appSecret), "client_id=app"), send(basic("spa", "any"), ""),
			s.visitor().send(http.MethodPost, route+"?"+inBody, body).reply(),
		} {
			refused.refuses(http.StatusUnauthorized, "invalid_client")
			equal(t, "WWW-Authenticate", refused.header.Get("WWW-Authenticate"), `Basic realm="lintel"`)
			s.logs("request_id=" + refused.text("request_id"))
		}
	}
}

func TestTokenErrorsCarryTheRFCsCodes(t *testing.T) {
	s := start(t)
	a := s.app("app")
	const bad = http.StatusBadRequest
	a.token("code", "x").refuses(bad, "invalid_request")
	a.token("grant_type", "authorization_code").refuses(bad, "invalid_request")
	a.token("grant_type", "client_credentials", "grant_type", "client_credentials").refuses(bad, "invalid_request")
	a.token("grant_type", "password", "username", ann, "password", "x").refuses(bad, "unsupported_grant_type")
	a.token("grant_type", "CLIENT_CREDENTIALS").refuses(bad, "unsupported_grant_type")
	a.token("grant_type", "refresh_token", "refresh_token", "lrt_\x00").refuses(bad, "invalid_request")
	a.token("grant_type", "refresh_token", "refresh_token", "lrt_'; --").isInvalidGrant()
	a.token("grant_type", "client_credentials", "scope", strings.Repeat("s ", 20000)).refuses(bad, "invalid_scope")
	s.app("other").token("grant_type", "client_credentials").refuses(bad, "unauthorized_client")
	s.app("spa").token("grant_type", "client_credentials").refuses(bad, "unauthorized_client")
	s.visitor().get("/oauth2/token").reply().refuses(http.StatusMethodNotAllowed, "invalid_request")
	s.visitor().with("Content-Type", "multipart/form-data; boundary=x").post("/oauth2/token", "a", "b").reply().refuses(http.StatusUnsupportedMediaType, "invalid_request")
}

func TestClientCredentialsWriteNothingUntilRevoked(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		a := s.app("app")
		all, some := a.token("grant_type", "client_credentials").ok(), a.token("grant_type", "client_credentials", "scope", "openid reports.read nope").ok()
		equal(s, "scopes", all.text("scope")+", "+some.text("scope"), "reports.read reports.write, reports.read")
		equal(s, "other tokens", some.text("id_token")+some.text("refresh_token"), "")
		equal(s, "rows", s.count("grants")+s.count("events")+s.count("spent_values"), 0)
		s.userinfo(some.text("access_token")).refuses(http.StatusForbidden, "insufficient_scope")

		equal(s, "sub", a.introspect(some.text("access_token")).text("sub"), "app")
		a.revoke(some.text("access_token")).ok()
		a.revoke(some.text("access_token")).ok()
		equal(s, "the revoked token", a.introspect(some.text("access_token")).body, inactive)
		equal(s, "the other token", a.introspect(all.text("access_token")).text("active"), "true")
	})
}

const inactive = `{"active":false}`

func TestOnlyAConfidentialClientIntrospectsAndOnlyItsOwnTokens(t *testing.T) {
	s := start(t)
	v, a := s.newUser(ann), s.app("app")
	tokens := a.loginOffline(v)
	access, refresh := a.introspect(tokens.text("access_token")).ok(), a.introspect(tokens.text("refresh_token")).ok()
	for _, r := range []reply{access, refresh} {
		equal(t, "answer", fmt.Sprint(r.json["active"], r.json["iss"], r.json["client_id"], r.json["sub"], r.json["scope"]),
			fmt.Sprint(true, s.issuer, "app", a.claims(tokens)["sub"], tokens.text("scope")))
	}
	lifetime := func(r reply) time.Duration {
		return time.Duration(r.json["exp"].(float64)-r.json["iat"].(float64)) * time.Second
	}
	equal(t, "lifetimes", fmt.Sprint(lifetime(access), lifetime(refresh)), "15m0s 720h0m0s")
	equal(t, "token_type", access.text("token_type")+","+refresh.text("token_type"), "Bearer,")

	for _, token := range []string{tokens.text("access_token"), tokens.text("refresh_token")} {
		equal(t, "to another client", s.app("other").introspect(token).body, inactive)
		s.app("spa").introspect(token).refuses(http.StatusUnauthorized, "invalid_client")
		s.visitor().with("Authorization", "Bearer "+tokens.text("access_token")).post("/oauth2/introspect", "token", token).has(http.StatusUnauthorized)
	}
	a.refresh(tokens).ok()
	for _, token := range []string{tokens.text("refresh_token"), tokens.text("id_token"), v.get(a.authorizeURL()).code(), "lat_x"} {
		equal(t, token[:4], a.introspect(token).body, inactive)
	}
}

func TestRevokingEitherTokenEndsTheGrantAtOnce(t *testing.T) {
	onEachDatabase(t, func(s *site) {
		v, a := s.newUser(ann), s.app("spa")
		for _, kind := range []string{"access_token", "refresh_token"} {
			tokens := a.loginOffline(v)
			token := tokens.text(kind)
			s.app("other").revoke(token).isInvalidGrant()
			a.revoke(token[:45]).ok()
			a.revoke(token[45:]).ok()
			equal(s, "works after others' tries", s.works(tokens), true)

			a.call("/oauth2/revoke", pairs("token", token, "token_type_hint", "nonsense")).ok()
			equal(s, "works", s.works(tokens), false)
			a.refresh(tokens).isInvalidGrant()
			a.revoke(token).ok()
		}
	})
}

func TestUserinfoTakesAnAccessTokenAndNothingElse(t *testing.T) {
	s := start(t)
	v, a := s.newUser(ann), s.app("app")
	tokens := a.loginOffline(v)
	token := tokens.text("access_token")
	for _, p := range []*page{
		s.visitor().with("Authorization", "bearer "+token).get("/oauth2/userinfo"),
		s.visitor().with("Authorization", "Bearer "+token).with("Content-Type", "application/json").post("/oauth2/userinfo"),
		s.visitor().post("/oauth2/userinfo", "access_token", token),
	} {
		equal(t, "sub", p.reply().ok().json["sub"], a.claims(tokens)["sub"])
	}
	equal(t, "in the URL", v.get("/oauth2/userinfo?access_token="+token).has(http.StatusUnauthorized).header.Get("WWW-Authenticate"), `Bearer realm="lintel"`)
	s.visitor().with("Authorization", "Bearer "+token).post("/oauth2/userinfo", "access_token", token).has(http.StatusBadRequest)
	for _, wrong := range []string{tokens.text("refresh_token"), tokens.text("id_token"), token[:len(token)-1], "\xff"} {
		if r := s.userinfo(wrong); r.status != http.StatusUnauthorized || !strings.Contains(r.header.Get("WWW-Authenticate"), `error="invalid_token"`) {
			t.Errorf("%.8q: %d %v", wrong, r.status, r.header)
		}
	}

	s.restart(settings{"lifetimes": "{access_token: 1s}"})
	brief := a.loginOffline(v)
	testenv.Eventually(t, "the token to expire", func() bool { return !s.works(brief) })
	a.refresh(brief).ok()
}

func TestAStorageFailureIsNeverTakenForAnAnswer(t *testing.T) {
	s := start(t)
	v, a := s.newUser(ann), s.app("app")
	tokens, code, spent := a.loginOffline(v), v.get(a.authorizeURL()).code(), v.get(a.authorizeURL()).code()
	a.redeem(spent).ok()

	s.sql("ALTER TABLE grants RENAME TO hidden")
	failures := []reply{a.redeem(code), a.refresh(tokens), a.introspect(tokens.text("access_token")), s.userinfo(tokens.text("access_token"))}
	s.sql("ALTER TABLE hidden RENAME TO grants")
	for _, change := range []string{"UPDATE", "DELETE"} {
		s.sql("CREATE TRIGGER no_" + change + " BEFORE " + change + " ON grants BEGIN SELECT RAISE(ABORT, 'grants'); END")
	}
	for _, r := range append(failures, a.redeem(code), a.redeem(spent), a.refresh(tokens), a.revoke(tokens.text("refresh_token"))) {
		r.refuses(http.StatusInternalServerError, "server_error")
		r.lacks("grants")
	}
	s.sql("DROP TRIGGER no_UPDATE")
	a.redeem(code).ok()
	a.refresh(tokens).ok()
}

func TestCORSIsOnEndpointsForSinglePageAppsAndNeverOnPages(t *testing.T) {
	s := start(t)
	v := s.visitor().stepwise().with("Origin", "https://spa.example").with("Access-Control-Request-Headers", "authorization")
	for route, open := range map[string]bool{
		"/.well-known/openid-configuration": true, "/oauth2/jwks": true, "/oauth2/token": true, "/oauth2/userinfo": true, "/oauth2/revoke": true,
		s.app("spa").authorizeURL(): false, "/oauth2/introspect": false, "/oauth2/logout": false, "/sign-in": false, "/dashboard": false,
	} {
		preflight := v.send(http.MethodOptions, route, "")
		equal(t, route+" preflight", preflight.status == http.StatusNoContent && strings.Contains(preflight.header.Get("Access-Control-Allow-Headers"), "Authorization"), open)
		equal(t, route, v.get(route).header.Get("Access-Control-Allow-Origin") == "*", open)
	}
	for _, route := range []string{"/debug/requests", "/debug/events", "/debug/pprof/", "/metrics"} {
		v.get(route).has(http.StatusNotFound)
	}
}

func TestASpentCodeWithoutItsVerifierDoesNotEndAPublicClientsGrant(t *testing.T) {
	s := start(t)
	a := s.app("spa")
	code := s.newUser(ann).get(a.authorizeURL()).code()
	a.redeem(code, "code_verifier", "").says("The code_verifier is missing")
	a.redeem(code, "redirect_uri", callback+"/").says("The 'redirect_uri' from this request")
	tokens := a.redeem(code).ok()
	a.redeem(code, "code_verifier", "").isInvalidGrant()
	a.redeem(code, "code_verifier", verifier+"x").isInvalidGrant()
	equal(t, "the tokens work", s.works(tokens), true)
	a.redeem(code).isInvalidGrant()
	equal(t, "the tokens work after a true replay", s.works(tokens), false)
}
