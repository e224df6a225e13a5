// The peer: oidc-provider with everything in memory, and a login form that takes
// any password.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import Provider from 'oidc-provider';

const [issuer, secret, redirectURI] = process.argv.slice(2);

// Its own memory store evicts live sessions under load.
function table() {
  const byID = new Map();
  const byUID = new Map();
  return {
    find: async (id) => byID.get(id),
    findByUid: async (uid) => byUID.get(uid),
    destroy: async (id) => void byID.delete(id),
    consume: async (id) => { byID.get(id).consumed = Math.trunc(Date.now() / 1000); },
    upsert: async (id, payload) => {
      byID.set(id, payload);
      if (payload.uid) byUID.set(payload.uid, payload);
    },
  };
}

const newKey = (...kind) => generateKeyPairSync(...kind).privateKey.export({ format: 'jwk' });

const provider = new Provider(issuer, {
  adapter: table,
  jwks: { keys: [newKey('rsa', { modulusLength: 2048 }), newKey('ec', { namedCurve: 'P-256' })] },
  clients: Object.entries({ bench: 'RS256', 'bench-es256': 'ES256' }).map(([id, algorithm]) => ({
    client_id: id,
    client_secret: secret,
    id_token_signed_response_alg: algorithm,
    grant_types: ['client_credentials', 'authorization_code', 'refresh_token'],
    redirect_uris: [redirectURI],
  })),
  features: { introspection: { enabled: true }, clientCredentials: { enabled: true } },
  rotateRefreshToken: true,
  cookies: { keys: [randomUUID()] },
  claims: { email: ['email', 'email_verified'] },
  findAccount: async (_context, email) => ({ accountId: email, claims: async () => ({ sub: email, email, email_verified: true }) }),
});
const { port, hostname } = new URL(issuer);
provider.listen(port, hostname);
