function [point, info] = solve(problem, initial, options)
%SOLVE Run the solver, with a log unless options.verbose is false.
  verbose = true;
  if isfield(options, 'verbose')
    verbose = options.verbose;
    symcone_internal.require(isequal(verbose, 0) || isequal(verbose, 1), ...
                             'option verbose must be true or false');
    options = rmfield(options, 'verbose');
  end
  names = fieldnames(options);
  texts = [names, cellfun(@as_text, names, struct2cell(options), 'UniformOutput', false)]';
  monitor = @(row, notes) show(verbose, row, notes);
  result = symcone_internal.gateway('solve', problem, initial, texts, monitor);

  point = struct('x', result.x, 's', result.s, 'y', result.y, 'z', result.z);
  info = rmfield(result, fieldnames(point));
  if verbose
    fprintf('%s after %d iterations, %.3g s. %s\n', ...
            info.status, info.iterations, info.seconds, info.advice);
  end
  % Modelling tools pass on the status alone.
  if strcmp(info.status, 'optimal') && ~isempty(info.advice)
    warning('symcone:objective', 'symcone: %s', info.advice);
  end
end

function text = as_text(name, value)
  if ischar(value) || isa(value, 'string')
    text = char(value);
    return
  end
  symcone_internal.require((isnumeric(value) || islogical(value)) && isscalar(value) && ...
                           isreal(value), 'option %s must be a number or text', name);
  text = sprintf('%.15g', full(value));
end

function show(verbose, row, notes)
  if ~verbose || isempty(row), return; end
  if ~isempty(notes), fprintf('%s\n', notes{:}); end
  if row(1) == 0
    fprintf('iter %15s %15s p.infeas d.infeas      gap   time\n', 'primal', 'dual');
  end
  fprintf('%4d %15.8e %15.8e %8.1e %8.1e %8.1e %6.2f\n', row);
end
