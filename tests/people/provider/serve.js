// A real OpenID Connect provider for the browser test. It prints its issuer URL, then serves.
// Usage: node serve.js CONSOLE_URL CLIENT_ID CLIENT_SECRET
import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [consoleUrl, client_id, client_secret] = process.argv.slice(2);
const page = (body) => `<!doctype html><title>Provider</title>${body}`;
const server = createServer();
await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
// Not the console's own host name, so that the browser treats the two as different sites.
const issuer = `http://localhost:${server.address().port}`;

const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const provider = new Provider(issuer, {
  clients: [
    {
      client_id,
      client_secret,
      redirect_uris: [`${consoleUrl}/sign-in/callback`],
      post_logout_redirect_uris: [`${consoleUrl}/sign-in`],
    },
  ],
  jwks: { keys: [privateKey.export({ format: "jwk" })] },
  cookies: { keys: [client_secret] },
  pkce: { required: () => true },
  claims: { email: ["email", "email_verified"], profile: ["groups"] },
  // A login such as `person-1:credit,legal` gives the subject, and then the groups.
  findAccount: (_, accountId) => {
    const [name, groups] = accountId.split(":");
    const claims = { email: `${name}@agency.example`, email_verified: true };
    return { accountId, claims: () => ({ sub: accountId, ...claims, groups: groups?.split(",") }) };
  },
  // The package's own pages load fonts from the internet.
  features: {
    devInteractions: { enabled: false },
    rpInitiatedLogout: {
      logoutSource: (context, form) => {
        const button = '<button form="op.logoutForm" name="logout" value="yes">Leave</button>';
        context.body = page(form + button);
      },
    },
  },
  renderError: (context, error) => {
    context.body = error;
  },
});

const protocol = provider.callback();
server.on("request", async (request, response) => {
  const url = new URL(request.url, issuer);
  if (!url.pathname.startsWith("/interaction/")) return protocol(request, response);
  const accountId = url.searchParams.get("login");
  if (!accountId) {
    response.setHeader("Content-Type", "text/html");
    return response.end(page('<form><label>Login <input name="login"></label></form>'));
  }
  const grant = new provider.Grant({ accountId, clientId: client_id });
  grant.addOIDCScope("openid email profile");
  const consent = { grantId: await grant.save() };
  return provider.interactionFinished(request, response, { login: { accountId }, consent });
});
console.log(issuer);
