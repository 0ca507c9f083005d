function [problem, rows] = from_yalmip(model)
%FROM_YALMIP The solver's problem for YALMIP's model, and the map from its y to YALMIP's rows.
%   YALMIP minimises c'*x + x'*Q*x with F_struc * [1; x] in the cones f, l, q, e, p and s.
  kind = symcone_internal.kinds();
  K = model.K;
  [F, powers] = three_dimensional_powers(model.F_struc, K);
  of = @(cone, sizes) [repmat(cone, nnz(sizes), 1), reshape(sizes(sizes > 0), [], 1), zeros(nnz(sizes), 2)];
  matrices = of(kind.psd, K.s);
  matrices(K.scomplex(K.scomplex > 0), 1) = kind.hermitian_psd;

  % The arguments of log det are the last scalars and the last matrices.
  weights = [];
  if any(K.m), weights = -K.maxdetgain; end
  scalars = of(kind.nonnegative, ones(nnz(K.m == 1), 1));
  scalars(:, 3) = weights(K.m == 1);
  weighted = size(matrices, 1) - nnz(K.m > 1) + 1:size(matrices, 1);
  symcone_internal.require(all(weighted > 0) && isequal(matrices(weighted, 2), reshape(K.m(K.m > 1), [], 1)), ...
                           'YALMIP did not pass the argument of logdet as a matrix');
  % YALMIP halves the weight of a Hermitian matrix, as for its real embedding.
  matrices(weighted, 3) = reshape(weights(K.m > 1), [], 1) .* (1 + (matrices(weighted, 1) == kind.hermitian_psd));

  cones = [of(kind.zero, K.f); of(kind.nonnegative, K.l - size(scalars, 1)); scalars;
           of(kind.second_order, K.q); of(kind.exponential, repmat(3, K.e, 1)); powers; matrices];
  rows = symcone_internal.layout(cones);
  entries = full(sum(abs(rows), 1))';
  data = real(spdiags(1 ./ entries, 0, numel(entries), numel(entries)) * (rows' * sparse(F)));

  n = size(F, 2) - 1;
  [i, j, q] = find(triu(model.Q + model.Q'));
  problem = struct('variable_cones', [kind.free, n], 'constraint_cones', cones, ...
                   'A', sparse(data(:, 2:end)), 'b', full(data(:, 1)), ...
                   'c', full([model.c(:); zeros(n - numel(model.c), 1)]), 'P', sparse(i, j, q, n, n));
end

% YALMIP's power cone is [x; y; z; exponent] with a vector z, whose norm gets a variable.
function [F, cones] = three_dimensional_powers(F, K)
  kind = symcone_internal.kinds();
  lengths = reshape(K.p(K.p > 0), 1, []);
  cones = zeros(0, 4);
  if isempty(lengths), return; end
  top = K.f + K.l + sum(K.q) + 3 * K.e;
  norms = nnz(lengths > 4);
  height = size(F, 1);
  F = blkdiag(sparse(F), speye(norms));
  [order, cones] = deal(cell(numel(lengths), 1));
  last = top + cumsum(lengths);
  norm_row = height + cumsum(lengths > 4);
  for k = 1:numel(lengths)
    own = last(k) - lengths(k) + 1:last(k) - 1;
    cones{k} = [kind.power, 3, 0, full(F(last(k), 1))];
    if lengths(k) > 4
      own = [own(1:2), norm_row(k), norm_row(k), own(3:end)];
      cones{k}(2, :) = [kind.second_order, lengths(k) - 2, 0, 0];
    end
    order{k} = own;
  end
  F = F([1:top, order{:}, last(end) + 1:height], :);
  cones = vertcat(cones{:});
end
