function T = layout(cones)
%LAYOUT The sparse map from the solver's coordinates to a vector that holds each matrix in full.
%   cones has a row per cone that starts with its kind and its size.
  kind = symcone_internal.kinds();
  is_matrix = ismember(cones(:, 1), [kind.psd, kind.hermitian_psd]);
  orders = cones(:, 2);
  lengths = orders .^ (1 + is_matrix);
  dimensions = lengths - (cones(:, 1) == kind.psd) .* orders .* (orders - 1) / 2;
  first_row = cumsum(lengths) - lengths;
  first_column = cumsum(dimensions) - dimensions;

  % Cones of one kind and size share a pattern, which keeps thousands of small ones quick.
  [shapes, ~, shape_of] = unique(cones(:, 1:2), 'rows');
  entries = cell(size(shapes, 1), 1);
  for k = 1:size(shapes, 1)
    [i, j, v] = find(one_cone(shapes(k, 1), shapes(k, 2), kind));
    alike = find(shape_of == k);
    i = i(:) + first_row(alike)';
    j = j(:) + first_column(alike)';
    entries{k} = [i(:), j(:), repmat(v(:), numel(alike), 1)];
  end
  entries = vertcat(zeros(0, 3), entries{:});
  T = sparse(real(entries(:, 1)), real(entries(:, 2)), entries(:, 3), ...
             sum(lengths), sum(dimensions));
end

function T = one_cone(cone, n, kind)
  if cone ~= kind.psd && cone ~= kind.hermitian_psd
    T = speye(n);
    return
  end
  [i, j] = find(triu(true(n)));
  upper = sparse(i + n * (j - 1), 1:numel(i), 1, n^2, numel(i));
  lower = sparse(j + n * (i - 1), 1:numel(i), 1, n^2, numel(i));
  T = spones(upper + lower);
  if cone == kind.hermitian_psd
    T = [T, 1i * (upper(:, i < j) - lower(:, i < j))];
  end
end
