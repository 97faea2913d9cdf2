-- The Protocol of models/directory/non-blocking.csp at one address, for Rumur. A rule is an event of that script, and a
-- variable that its process does not hold is undefined, so the two have the same states and transitions.

const N: 3;

type
  Cpu: scalarset(N);
  Data: 0..1;
  Count: 0..N - 1;
  Request: enum { NoRequest, GetS, GetM, PutS, PutM };
  OrderKind: enum { NoOrder, ForwardS, ForwardM, Inv, PutAck };
  Order: record kind: OrderKind; requester: Cpu; end;
  Node: record
    state: enum { I, S, M, IS_D, IM_AD, IM_A, SM_AD, MI_A, SI_A, II_A };
    value: Data;
    due: Count;
    request: Request;
    written: Data;
    reply: Data;
    replyDue: Count;
    acks: Count;
    -- A sharer, or one still to be invalidated.
    listed: boolean;
    first: Order;
    second: Order;
  end;

var
  nodes: array [Cpu] of Node;
  directory: enum { Shared, Invalidating, Owned, Updating };
  owner: Cpu;
  memory: Data;
  copy: Data;

function hasRoom(p: Cpu): boolean;
begin
  return nodes[p].second.kind = NoOrder;
end;

function listedCount(): 0..N;
var count: 0..N;
begin
  count := 0;
  for q: Cpu do if nodes[q].listed then count := count + 1; end; end;
  return count;
end;

function canRead(p: Cpu): boolean;
begin
  return nodes[p].state = S | nodes[p].state = M | nodes[p].state = SM_AD;
end;

procedure push(p: Cpu; kind: OrderKind; requester: Cpu);
var order: Order;
begin
  undefine order;
  order.kind := kind;
  if kind != PutAck then order.requester := requester; end;
  if nodes[p].first.kind = NoOrder then nodes[p].first := order; else nodes[p].second := order; end;
end;

procedure pop(p: Cpu);
begin
  nodes[p].first := nodes[p].second;
  nodes[p].second.kind := NoOrder;
  undefine nodes[p].second.requester;
end;

procedure filled(p: Cpu; due: Count);
begin
  if due = 0 then nodes[p].state := M; undefine nodes[p].due;
  else nodes[p].state := IM_A; nodes[p].due := due;
  end;
end;

startstate begin
  undefine nodes;
  for p: Cpu do
    nodes[p].state := I;
    nodes[p].request := NoRequest;
    nodes[p].acks := 0;
    nodes[p].listed := false;
    nodes[p].first.kind := NoOrder;
    nodes[p].second.kind := NoOrder;
  end;
  directory := Shared;
  memory := 0;
  undefine owner;
  undefine copy;
end;

ruleset p: Cpu do alias n: nodes[p] do
  rule "R" canRead(p) ==> begin end;

  ruleset w: Data do
    rule "W" n.state = M ==> begin n.value := w; end;
  end;

  rule "request GetS" n.state = I & n.request = NoRequest ==> begin
    n.request := GetS;
    n.state := IS_D;
  end;

  rule "request GetM" (n.state = I | n.state = S) & n.request = NoRequest ==> begin
    n.request := GetM;
    n.state := n.state = I ? IM_AD : SM_AD;
  end;

  rule "request PutS" n.state = S & n.request = NoRequest ==> begin
    n.request := PutS;
    n.state := SI_A;
    undefine n.value;
  end;

  rule "request PutM" n.state = M & n.request = NoRequest ==> begin
    n.request := PutM;
    n.written := n.value;
    n.state := MI_A;
  end;

  rule "supply"
    (n.state = M | n.state = MI_A)
    & (n.first.kind = ForwardM | n.first.kind = ForwardS & isundefined(copy))
    & isundefined(nodes[n.first.requester].reply)
  ==> begin
    nodes[n.first.requester].reply := n.value;
    nodes[n.first.requester].replyDue := 0;
    if n.first.kind = ForwardS then
      copy := n.value;
      n.state := n.state = M ? S : SI_A;
    else
      n.state := n.state = M ? I : II_A;
    end;
    if n.state != S then undefine n.value; end;
    pop(p);
  end;

  rule "acknowledge"
    (n.state = S | n.state = SM_AD | n.state = SI_A) & n.first.kind = Inv & nodes[n.first.requester].acks < N - 1
  ==> begin
    nodes[n.first.requester].acks := nodes[n.first.requester].acks + 1;
    if n.state = S then n.state := I; elsif n.state = SM_AD then n.state := IM_AD; else n.state := II_A; end;
    undefine n.value;
    pop(p);
  end;

  rule "retire" (n.state = MI_A | n.state = SI_A | n.state = II_A) & n.first.kind = PutAck ==> begin
    n.state := I;
    undefine n.value;
    pop(p);
  end;

  rule "fill" !isundefined(n.reply) & (n.state = IS_D & n.replyDue = 0 | n.state = IM_AD | n.state = SM_AD) ==> begin
    n.value := n.reply;
    if n.state = IS_D then n.state := S; else filled(p, n.replyDue); end;
    undefine n.reply;
    undefine n.replyDue;
  end;

  rule "collect" n.state = IM_A & n.acks > 0 ==> begin
    n.acks := n.acks - 1;
    filled(p, n.due - 1);
  end;

  rule "grant" directory = Shared & (n.request = GetS | n.request = GetM) & isundefined(n.reply) ==> begin
    n.reply := memory;
    n.listed := n.request = GetS;
    if n.request = GetS then
      n.replyDue := 0;
    else
      n.replyDue := listedCount();
      directory := n.replyDue = 0 ? Owned : Invalidating;
      owner := p;
      undefine memory;
    end;
    n.request := NoRequest;
  end;

  rule "invalidate" directory = Invalidating & n.listed & hasRoom(p) ==> begin
    push(p, Inv, owner);
    n.listed := false;
    if listedCount() = 0 then directory := Owned; end;
  end;

  rule "forward" directory = Owned & (n.request = GetS | n.request = GetM) & owner != p & hasRoom(owner) ==> begin
    if n.request = GetS then
      push(owner, ForwardS, p);
      nodes[owner].listed := true;
      n.listed := true;
      directory := Updating;
      undefine owner;
    else
      push(owner, ForwardM, p);
      owner := p;
    end;
    n.request := NoRequest;
  end;

  rule "release"
    directory != Invalidating & (n.request = PutM | n.request = PutS & !(directory = Owned & owner = p)) & hasRoom(p)
  ==> begin
    if directory = Owned & owner = p then
      memory := n.written;
      directory := Shared;
      undefine owner;
    end;
    n.listed := false;
    n.request := NoRequest;
    undefine n.written;
    push(p, PutAck, p);
  end;
end; end;

rule "update" directory = Updating & !isundefined(copy) ==> begin
  memory := copy;
  directory := Shared;
  undefine copy;
end;
