function [problem, X, Y] = from_sedumi(A, b, c, K)
%FROM_SEDUMI The solver's problem for SeDuMi's data, and the maps from its x and y to SeDuMi's.
  symcone_internal.require((isnumeric(A) || islogical(A)) && ismatrix(A), 'A must be a matrix');
  if isempty(K), K = struct('l', default_length(A, b, c)); end
  symcone_internal.require(isstruct(K) && isscalar(K), 'K must be a structure');
  % Modelling tools leave fields of their own in K. This one is a cone, whose place they dispute.
  symcone_internal.require(~isfield(K, 'e') || ~any(K.e(:)), ...
                           'K.e is not a field of symcone; exponential cones are K.ep');

  n = sum([field(K, 'f'); field(K, 'l'); field(K, 'q'); field(K, 'r');
           field(K, 's').^2; field(K, 'z').^2; 3 * size(nonsymmetric(K), 1)]);
  if isequal(size(A), [0, 0]), A = zeros(0, n); end
  if size(A, 2) ~= n, A = A'; end
  symcone_internal.require(size(A, 2) == n, ...
      'A is %d by %d; expected one side of %d to match K', size(A, 2), size(A, 1), n);
  m = size(A, 1);
  A = sparse(double(A));
  symcone_internal.require(all(isfinite(nonzeros(A))), 'A holds Inf or NaN');

  [problem.variable_cones, X] = variables(K, n);
  Y = with_imaginary_parts(m, positions(K, 'ycomplex', m));
  kind = symcone_internal.kinds();
  problem.constraint_cones = [kind.zero, size(Y, 2)];
  problem.A = sparse(real(Y' * A * X));
  problem.b = -full(real(Y' * symcone_internal.vector(b, m, 'b')));
  problem.c = full(real(X' * symcone_internal.vector(c, n, 'c')));
end

function n = default_length(A, b, c)
  if numel(c) > 1
    n = numel(c);
  else
    n = size(A, 1 + (size(A, 2) ~= numel(b)));
  end
end

function [cones, X] = variables(K, n)
  kind = symcone_internal.kinds();
  of = @(cone, sizes) [repmat(cone, numel(sizes), 1), sizes];
  vectors = [of(kind.free, field(K, 'f')); of(kind.nonnegative, field(K, 'l'));
             of(kind.second_order, field(K, 'q')); of(kind.rotated_second_order, field(K, 'r'))];
  matrices = of(kind.psd, field(K, 's'));
  matrices(positions(K, 'scomplex', size(matrices, 1)), 1) = kind.hermitian_psd;
  matrices = [matrices; of(kind.hermitian_psd, field(K, 'z'))];

  % The imaginary part of a variable that has a sign is a free variable of its own, as in SeDuMi.
  ends = cumsum(vectors(:, 2));
  starts = ends - vectors(:, 2);
  complex_scalars = positions(K, 'xcomplex', sum(vectors(:, 2)));
  has_sign = false(size(complex_scalars));
  for j = 1:numel(complex_scalars)
    k = find(ends >= complex_scalars(j), 1);
    leading = (vectors(k, 1) == kind.second_order) + 2 * (vectors(k, 1) == kind.rotated_second_order);
    has_sign(j) = vectors(k, 1) == kind.nonnegative || complex_scalars(j) <= starts(k) + leading;
    vectors(k, 2) = vectors(k, 2) + ~has_sign(j);
  end
  cones = [vectors; matrices];
  cones = [cones, zeros(size(cones)); nonsymmetric(K)];
  X = with_imaginary_parts(n, reshape(complex_scalars(~has_sign), [], 1)) * symcone_internal.layout(cones);
  count = nnz(has_sign);
  if count > 0
    cones = [cones; kind.free, count, 0, 0];
    X = [X, sparse(complex_scalars(has_sign), (1:count)', 1i, n, count)];
  end
end

% Rows [kind, size, log-det weight, exponent].
function cones = nonsymmetric(K)
  kind = symcone_internal.kinds();
  p = [];
  if isfield(K, 'p'), p = K.p(:); end
  symcone_internal.require(isnumeric(p) && isreal(p) && all(abs(p) < 1), ...
                           'K.p must hold exponents between -1 and 1');
  p = reshape(full(double(p(p ~= 0))), [], 1);
  cones = [repmat([kind.exponential, 3, 0, 0], sum(field(K, 'ep')), 1);
           repmat([kind.dual_exponential, 3, 0, 0], sum(field(K, 'ed')), 1);
           kind.power * (p > 0) + kind.dual_power * (p < 0), repmat([3, 0], numel(p), 1), abs(p)];
end

% The map to n entries from reals, among which a listed entry is followed by its imaginary part.
function T = with_imaginary_parts(n, listed)
  [rows, order] = sort([(1:n)'; listed]);
  values = [ones(n, 1); repmat(1i, numel(listed), 1)];
  T = sparse(rows, (1:numel(rows))', values(order), n, numel(rows));
end

% The nonzero values of a field, as a column.
function v = field(K, name)
  v = [];
  if isfield(K, name), v = K.(name)(:); end
  symcone_internal.require(isnumeric(v) && isreal(v) && all(v >= 0 & v == fix(v) & v < Inf), ...
                           'K.%s must hold integers, 0 or more', name);
  v = reshape(full(double(v(v > 0))), [], 1);
end

function v = positions(K, name, count)
  v = reshape(unique(field(K, name)), [], 1);
  symcone_internal.require(all(v <= count), 'K.%s must hold integers from 1 to %d', name, count);
end
