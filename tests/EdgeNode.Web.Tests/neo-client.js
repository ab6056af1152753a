// Reads the node at the given URL with neon-core, as a wallet would read any Neo node, and fails unless all fits together.
import assert from "node:assert/strict";
import { createRequire } from "node:module";

/** @type {typeof import("@cityofzion/neon-core")} */
const { rpc, tx, u, wallet } = createRequire(import.meta.url)("@cityofzion/neon-core");
const [url, magic, address] = process.argv.slice(2);
const client = new rpc.RPCClient(url);

const { useragent, protocol } = await client.getVersion();
assert.match(useragent, /^\/EdgeNode:\d+\.\d+\.\d+\/$/);
assert.deepEqual([protocol.network, protocol.addressversion, protocol.validatorscount], [Number(magic), wallet.getAddressVersion(address), 7]);

const count = await client.getBlockCount();
assert.ok(count > 30);
assert.ok(Number(await client.execute(new rpc.Query({ method: "getblockheadercount" }))) >= count);
assert.ok((await client.getBlockHeader(await client.getBestBlockHash(), 1)).index >= count - 1);

// Block 12 is far behind the tip and has other validators, so it is fetched and verified now.
const json = await client.getBlockHeader(12, 1);
const bytes = u.base642hex(await client.getBlockHeader(json.hash)), signedPart = bytes.slice(0, 2 * 109);
assert.deepEqual([json.index, json.size, json.hash], [12, bytes.length / 2, `0x${u.reverseHex(u.sha256(signedPart))}`]);
assert.equal(bytes, `${signedPart}01${tx.Witness.fromJson(json.witnesses[0]).serialize()}`);
assert.deepEqual([json.previousblockhash, json.nextblockhash], [await client.getBlockHash(11), await client.getBlockHash(13)]);
assert.ok(json.confirmations >= count - 12);
assert.equal((await client.getBlockHeader(0, 1)).previousblockhash, `0x${"0".repeat(64)}`);
await assert.rejects(client.getBlockHeader(count + 1_000_000), { code: -101 });
await assert.rejects(client.getBlockHeader(`0x${"1".repeat(64)}`), { code: -101 });

const { connected, unconnected, bad } = await client.getPeers();
assert.ok(await client.getConnectionCount() <= 1);
assert.deepEqual(await client.executeAll([rpc.Query.validateAddress(address), rpc.Query.validateAddress(`${address}x`)]), [{ address, isvalid: true }, { address: `${address}x`, isvalid: false }]);
console.log([...connected, ...unconnected, ...bad].map(peer => `${peer.address}:${peer.port}`).join());
