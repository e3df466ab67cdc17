import { randomUUID } from 'node:crypto';
import type { SupportedMethods } from '@eventstore/db-client/generated/serverfeatures_pb.js';
import type { sendUnaryData } from '@grpc/grpc-js';
import type { Cluster, Node } from './node.js';
import { failure, features, gossip, shared } from './wire.js';

/** The answer that makes the client choose BatchAppend, as it does with a real server. */
export function supportedMethods(node: Node, answer: sendUnaryData<SupportedMethods>) {
  node.counts.features++;
  const fault = node.faults.features.shift();
  const methods = ['read', 'batchappend'].map((name) =>
    new features.SupportedMethod().setServiceName('event_store.client.streams.streams').setMethodName(name),
  );
  if (fault === undefined) answer(null, new features.SupportedMethods().setMethodsList(methods));
  else if (fault !== 'stalled') answer(failure(fault, 'An injected failure of the features call'));
}

export function clusterInfo({ nodes }: Cluster) {
  const { LEADER, FOLLOWER } = gossip.MemberInfo.VNodeState;
  const members = nodes.map(({ isLeader, network }) =>
    new gossip.MemberInfo()
      .setInstanceId(new shared.UUID().setString(randomUUID()))
      .setState(isLeader ? LEADER : FOLLOWER)
      .setIsAlive(true)
      .setHttpEndPoint(new gossip.EndPoint().setAddress('127.0.0.1').setPort(network.port)),
  );
  return new gossip.ClusterInfo().setMembersList(members);
}
